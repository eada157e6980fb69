from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NoReturn, TypeVar

from sqlglot import exp
from sqlglot.dialects.tsql import TSQL
from sqlglot.parsers.tsql import TSQLParser
from sqlglot.tokenizer_core import Token, TokenType

from .datatypes import SqlType
from .errors import SqlError, UnsupportedError

T = TypeVar("T")
Node = exp.Expr

_NAMES = {
    TokenType[name]
    for name in ["VAR", "IDENTIFIER", "APPLY", "CUBE", "FIRST", "NEXT", "OFFSET", "RANGE", "ROLLUP", "ROW", "ROWS"]
}
_QUOTED = (TokenType.IDENTIFIER, TokenType.STRING, TokenType.NATIONAL_STRING)
_WITH_DATE_PART = ("DATEADD", "DATEDIFF", "DATEDIFF_BIG", "DATENAME", "DATEPART", "DATETRUNC")
_COMPOUND = {"+=": exp.Add, "-=": exp.Sub, "*=": exp.Mul, "/=": exp.Div, "%=": exp.Mod}


@dataclass(frozen=True)
class ObjectName:
    name: str
    schema: str = ""
    database: str = ""

    def __str__(self) -> str:
        return ".".join(part for part in (self.database, self.schema, self.name) if part)


class Parser(TSQLParser):
    """sqlglot's parser for queries and expressions, and a cursor over the words of the statements around them."""

    # Calls stay as they were written: sqlglot would rewrite them into forms that lose T-SQL's meaning.
    FUNCTIONS: ClassVar = {}
    FUNCTION_PARSERS: ClassVar = {
        "CAST": lambda self: self._parse_conversion("CONVERT", type_first=False),
        "TRY_CAST": lambda self: self._parse_conversion("TRY_CONVERT", type_first=False),
        "CONVERT": lambda self: self._parse_conversion("CONVERT", type_first=True),
        "TRY_CONVERT": lambda self: self._parse_conversion("TRY_CONVERT", type_first=True),
        **dict.fromkeys(_WITH_DATE_PART, lambda self: self._parse_date_call()),
        "TRIM": TSQLParser.FUNCTION_PARSERS["TRIM"],
    }
    NO_PAREN_FUNCTION_PARSERS: ClassVar = {name: TSQLParser.NO_PAREN_FUNCTION_PARSERS[name] for name in ("CASE", "ANY")}
    ID_VAR_TOKENS = ALIAS_TOKENS = TABLE_ALIAS_TOKENS = _NAMES
    # In T-SQL the bitwise operators bind as tightly as + and -.
    TERM: ClassVar = {
        **TSQLParser.TERM,
        TokenType.AMP: exp.BitwiseAnd,
        TokenType.PIPE: exp.BitwiseOr,
        TokenType.CARET: exp.BitwiseXor,
    }
    BITWISE: ClassVar = {}
    # So does a sign, which makes a / -b * c mean a / -(b * c).
    UNARY_PARSERS: ClassVar = {
        **TSQLParser.UNARY_PARSERS,
        TokenType.DASH: lambda self: exp.Neg(this=self.need(self._parse_factor())),
    }

    def __init__(self, tokens: list[Token], script: str) -> None:
        super().__init__(dialect=TSQL())
        self.sql = script
        self.opening = ""
        """The first words of the statement being read."""
        self.declared: dict[str, SqlType] = {}
        """The batch's variables, by name in lower case."""
        self._tokens = tokens
        self._tokens_size = len(tokens)
        self._index = -1
        self._advance()

    @property
    def done(self) -> bool:
        return self._index >= len(self._tokens)

    @property
    def token(self) -> Token:
        return self._tokens[min(self._index, len(self._tokens) - 1)]

    def peek(self, ahead: int = 0) -> str:
        """The word or sign there, in capitals; nothing for quoted text, which is never a keyword."""
        index = self._index + ahead
        if index >= len(self._tokens) or self._tokens[index].token_type in _QUOTED:
            return ""
        return self._tokens[index].text.upper()

    def take(self) -> str:
        if self.done:
            self.fail()
        text = self.token.text
        self._advance()
        return text

    def back(self) -> None:
        self._retreat(self._index - 1)

    def accept(self, *words: str) -> bool:
        if any(self.peek(ahead) != word for ahead, word in enumerate(words)):
            return False
        self._advance(len(words))
        return True

    def accept_any(self, *words: str) -> str | None:
        return self.take().upper() if self.peek() in words else None

    def expect(self, *words: str) -> None:
        if not self.accept(*words):
            self.fail()

    def fail(self) -> NoReturn:
        raise SqlError(102, f"Incorrect syntax near '{self.token.text}'.", self.token.line)

    def need(self, found: T | None) -> T:
        if found is None:
            self.fail()
        return found

    def listed(self, item: Callable[[], T]) -> list[T]:
        items = [item()]
        while self.accept(","):
            items.append(item())
        return items

    def wrapped(self, item: Callable[[], T]) -> T:
        self.expect("(")
        found = item()
        self.expect(")")
        return found

    def skip_parentheses(self) -> str:
        """Gives the words between them, in capitals."""
        self.expect("(")
        words = []
        while not self.accept(")"):
            words.append(self.skip_parentheses() if self.peek() == "(" else self.take().upper())
        return " ".join(words)

    @property
    def at_name(self) -> bool:
        return not self.done and self.token.token_type in _NAMES

    @property
    def at_argument(self) -> bool:
        """Whether an argument of EXEC follows, and not the next statement."""
        kinds = (*_NAMES, *_QUOTED, TokenType.NUMBER, TokenType.HEX_STRING, TokenType.NULL, TokenType.DASH)
        return not self.done and self.token.token_type in kinds

    def name(self) -> str:
        if not self.at_name:
            self.fail()
        return self.take()

    def names(self) -> list[str]:
        return self.wrapped(lambda: self.listed(self.name))

    def variable(self) -> str:
        if not self.peek().startswith("@"):
            self.fail()
        return self.take()

    def integer(self) -> int:
        sign = -1 if self.accept("-") else 1
        if not self.peek().isdigit():
            self.fail()
        return sign * int(self.take())

    def object_name(self) -> ObjectName:
        parts = [self.name()]
        while self.accept("."):
            parts.insert(0, "" if self.peek() == "." else self.name())
        if len(parts) > 3:
            raise UnsupportedError("A linked server")
        return ObjectName(*parts)

    def type_name(self) -> str:
        if self.accept("DOUBLE", "PRECISION"):
            return "float"
        name = self.name()
        if self.peek() != "(":
            return name
        sizes = self.wrapped(lambda: self.listed(lambda: self.accept_any("MAX") or str(self.integer())))
        return f"{name}({','.join(sizes)})"

    def scalar(self) -> Node:
        return self.need(self._parse_bitwise())

    def condition(self) -> Node:
        return self.need(self._parse_disjunction())

    def query(self) -> Node:
        if self.peek() != "(":
            return self.need(self._parse_select())
        first = self._parse_select(table=True, parse_subquery_alias=False, parse_set_operation=False)
        return self.need(self._parse_query_modifiers(self._parse_set_operations(first)))

    def common_tables(self) -> Node | None:
        return self._parse_with()

    def table_source(self) -> Node:
        """A table, with whatever is joined to it."""
        return self.need(self._parse_table(joins=True))

    def projections(self) -> list[Node]:
        return self.listed(self._parse_projection)

    def assigned(self, target: Node) -> Node:
        """Reads `= value` or `+= value`, and gives the target's new value."""
        if operator := self.accept_any(*_COMPOUND):
            return _COMPOUND[operator](this=target.copy(), expression=self.scalar())
        self.expect("=")
        return self.scalar()

    def raise_error(self, message: str, token: Any = None) -> NoReturn:
        self.fail()

    def _parse_projections(self) -> tuple[list[Node], None]:
        return self.projections(), None

    def _parse_projection(self) -> Node:
        if self.peek().startswith("@") and self.peek(1) in ("=", *_COMPOUND):
            variable = exp.column(self.take(), quoted=False)
            return exp.PropertyEQ(this=variable, expression=self.assigned(variable))
        if self.peek(1) == "=" and (self.at_name or self.token.token_type in _QUOTED):
            alias = exp.to_identifier(self.take())
            self.take()
            return exp.Alias(this=self.scalar(), alias=alias)
        return self.need(self._parse_expression())

    def _parse_conversion(self, function: str, type_first: bool) -> Node:
        if type_first:
            target = self.type_name()
            self.expect(",")
            arguments = self.listed(self.scalar)
        else:
            arguments = [self.scalar()]
            self.expect("AS")
            target = self.type_name()
        if self.peek() != ")":
            self.fail()
        return exp.Anonymous(this=function, expressions=[exp.Var(this=target), *arguments])

    def _parse_date_call(self) -> Node:
        """Its first argument looks like a column, and must not be taken for one."""
        function, part = self.peek(-2), exp.Var(this=self.name())
        self.expect(",")
        return exp.Anonymous(this=function, expressions=[part, *self.listed(self.scalar)])

    def _parse_join(self, *args: Any, **kwargs: Any) -> exp.Join | None:
        needs_on = self.peek() not in (",", "CROSS", "OUTER")
        join = super()._parse_join(*args, **kwargs)
        if join and needs_on and not join.args.get("on"):
            self.fail()
        return join
