import base64
import json
import time

from headrace_spark import service
from notebookutils.missing import refuse_the_rest

__getattr__ = refuse_the_rest(__name__)


def getSecret(akvName: str, secret: str, linkedService: str = "") -> str:
    return str(service.call("credentials/secret", vault=akvName, name=secret))


def getSecretWithLS(linkedService: str, secret: str) -> str:
    return str(service.call("credentials/linkedSecret", linkedService=linkedService, name=secret))


def getToken(audience: str, name: str = "") -> str:
    return str(service.call("credentials/token", audience=audience))


def isValidToken(token: str) -> bool:
    try:
        return bool(json.loads(base64.urlsafe_b64decode(f"{token.split('.')[1]}=="))["exp"] > time.time())
    except (LookupError, TypeError, ValueError):
        return False


def getConnectionStringOrCreds(linkedService: str) -> str:
    return str(service.call("credentials/connection", linkedService=linkedService))


def getPropertiesAll(linkedService: str) -> str:
    return json.dumps(service.call("credentials/properties", linkedService=linkedService))


getConnectionString = getFullConnectionString = getConnectionStringOrCreds
