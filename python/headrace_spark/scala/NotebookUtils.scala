package headrace {

  import java.nio.charset.StandardCharsets.UTF_8

  import scala.collection.JavaConverters._
  import scala.language.implicitConversions

  import org.apache.hadoop.fs.{FileUtil, Path}
  import org.apache.spark.SparkContext
  import org.json4s.DefaultFormats
  import org.json4s.jackson.Serialization

  class NotebookExit(value: String) extends RuntimeException(value)

  final case class FileInfo(name: String, path: String, size: Long, isDir: Boolean, modifyTime: Long) {
    def isFile: Boolean = !isDir
  }

  final case class MountPoint(mountPoint: String, source: String)

  /** `mssparkutils.fs`, for Scala and, through py4j, for Python. */
  class FileUtilities {
    private def conf = SparkContext.getOrCreate().hadoopConfiguration

    private def system(path: Path) = path.getFileSystem(conf)

    private implicit def pathOf(text: String): Path = new Path(text)

    def ls(dir: String): Array[FileInfo] = system(dir).listStatus(dir).map { file =>
      FileInfo(file.getPath.getName, file.getPath.toString, file.getLen, file.isDirectory, file.getModificationTime)
    }

    def exists(file: String): Boolean = system(file).exists(file)

    def mkdirs(dir: String): Boolean = system(dir).mkdirs(dir)

    def head(file: String, maxBytes: Int = 100 * 1024): String = {
      val stream = system(file).open(file)
      try new String(stream.readNBytes(maxBytes), UTF_8)
      finally stream.close()
    }

    def put(file: String, content: String, overwrite: Boolean = false): Boolean =
      write(system(file).create(file, overwrite), content)

    def append(file: String, content: String, createFileIfNotExists: Boolean = false): Boolean =
      if (createFileIfNotExists && !exists(file)) put(file, content) else write(system(file).append(file), content)

    private def write(stream: java.io.OutputStream, content: String): Boolean = {
      try stream.write(content.getBytes(UTF_8))
      finally stream.close()
      true
    }

    def rm(dir: String, recurse: Boolean = false): Boolean = {
      system(dir).getFileStatus(dir)
      system(dir).delete(dir, recurse)
    }

    def cp(from: String, to: String, recurse: Boolean = false): Boolean = {
      require(recurse || !system(from).getFileStatus(from).isDirectory, s"$from is a folder: set recurse to copy it.")
      FileUtil.copy(system(from), from, system(to), landing(from, to), false, true, conf)
    }

    def fastcp(from: String, to: String, recurse: Boolean = true): Boolean = cp(from, to, recurse)

    def mv(from: String, to: String, createPath: Boolean = false, overwrite: Boolean = false): Boolean = {
      val (source, files, target) = (system(from).getFileStatus(from).getPath, system(to), landing(from, to))
      if (createPath) files.mkdirs(target.getParent)
      require(files.exists(target.getParent), s"The folder ${target.getParent} does not exist: set create_path to make it.")
      if (files.exists(target)) {
        require(overwrite, s"$target exists: set overwrite to replace it.")
        require(!s"$source/".startsWith(s"$target/"), s"$source cannot replace the folder that it is in.")
        files.delete(target, true)
      }
      (system(from).getUri == files.getUri && files.rename(source, target)) ||
      FileUtil.copy(system(from), source, files, target, true, conf)
    }

    /** Where `from` ends up: inside `to` when that is a folder. */
    private def landing(from: Path, to: Path): Path = {
      val files = system(to)
      val intoFolder = files.exists(to) && files.getFileStatus(to).isDirectory
      val target = files.makeQualified(if (intoFolder) new Path(to, from.getName) else to)
      require(!s"$target/".startsWith(s"${system(from).makeQualified(from)}/"), s"$from cannot be put in or on itself.")
      target
    }

    def mount(source: String, mountPoint: String, extraConfigs: Map[String, Any] = Map.empty): Boolean =
      Service.current.call("mounts/add", "source" -> source, "point" -> mountPoint).asBoolean

    def unmount(mountPoint: String): Boolean = Service.current.call("mounts/remove", "point" -> mountPoint).asBoolean

    def mounts(): Array[MountPoint] = Service.current.call("mounts/list").asScala.toArray.map { mount =>
      MountPoint(mount.get("mountPoint").asText, mount.get("source").asText)
    }

    def getMountPath(mountPoint: String, scope: String = ""): String =
      Service.current.call("mounts/folder", "path" -> mountPoint).asText
  }

  class Credentials {
    def getSecret(akvName: String, secret: String, linkedService: String = null): String =
      Service.current.call("credentials/secret", "vault" -> akvName, "name" -> secret).asText

    def getSecretWithLS(linkedService: String, secret: String): String =
      Service.current.call("credentials/linkedSecret", "linkedService" -> linkedService, "name" -> secret).asText

    def getToken(audience: String, name: String = ""): String =
      Service.current.call("credentials/token", "audience" -> audience).asText

    def getConnectionStringOrCreds(linkedService: String): String =
      Service.current.call("credentials/connection", "linkedService" -> linkedService).asText

    def getConnectionString(linkedService: String): String = getConnectionStringOrCreds(linkedService)

    def getFullConnectionString(linkedService: String): String = getConnectionStringOrCreds(linkedService)

    def getPropertiesAll(linkedService: String): String =
      Service.current.call("credentials/properties", "linkedService" -> linkedService).toString
  }

  /** The top of `mssparkutils` and of `notebookutils`. */
  class NotebookUtilities {
    private def about(part: String) = Service.current.call("about").get(part)

    val fs = new FileUtilities
    val credentials = new Credentials

    object notebook {
      def exit(value: String): Unit = throw new NotebookExit(value)

      def run(path: String, timeoutSeconds: Int = 90, arguments: Map[String, Any] = Map.empty): String = {
        val answer = Interpreter.kernel.runNotebook(path, timeoutSeconds, Serialization.write(arguments)(DefaultFormats))
        if (answer.startsWith("=")) answer.tail else throw new RuntimeException(answer.tail)
      }
    }

    object env {
      def getUserName(): String = about("env").get("userName").asText
      def getUserId(): String = about("env").get("userId").asText
      def getJobId(): String = about("env").get("jobId").asText
      def getWorkspaceName(): String = about("env").get("workspaceName").asText
      def getPoolName(): String = about("env").get("poolName").asText
      def getClusterId(): String = about("env").get("clusterId").asText
    }

    object runtime {
      def context: Map[String, Any] = about("context").fields.asScala.map { field =>
        field.getKey -> (if (field.getValue.isBoolean) field.getValue.asBoolean else field.getValue.asText)
      }.toMap
    }

    object session {
      def stop(): Unit = notebook.exit("")
    }
  }
}

package mssparkutils {
  object `package` extends headrace.NotebookUtilities
}

package notebookutils {
  object `package` extends headrace.NotebookUtilities {
    val mssparkutils = new headrace.NotebookUtilities
  }
}

package com.microsoft.azure.synapse.tokenlibrary {
  object TokenLibrary extends headrace.Credentials
}
