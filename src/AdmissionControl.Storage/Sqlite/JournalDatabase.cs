using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace AdmissionControl.Storage;

/// <summary>An open journal.db, and all of our SQL. Statements are prepared once and take spans, which ADO.NET would copy.</summary>
internal sealed class JournalDatabase : IDisposable
{
    private const int FormatVersion = 1;
    private const int ApplicationId = 0x41646D43;
    private const int NoCheckpointOnClose = 1006;

    // About 8 MiB, which the next entries will fill again.
    private const int MostFreePagesKept = 2048;

    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, sqlite3_stmt> _statements = [];
    private bool _written;
    private long _deletedBelow;

    private JournalDatabase(string path, SqliteOpenMode mode)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false, DefaultTimeout = 1 };
        _connection = new SqliteConnection(settings.ConnectionString);
        _connection.Open();
    }

    /// <summary>Builds it under another name, so that a journal.db with no table is always damage and never a first start.</summary>
    public static JournalDatabase Create(string path)
    {
        var draft = $"{path}.new";
        Array.ForEach([draft, $"{draft}-journal", $"{draft}-wal", $"{draft}-shm"], File.Delete);
        using (var database = new JournalDatabase(draft, SqliteOpenMode.ReadWriteCreate))
        {
            database.Run($"""
                PRAGMA auto_vacuum = INCREMENTAL;
                PRAGMA application_id = {ApplicationId};
                PRAGMA user_version = {FormatVersion};
                CREATE TABLE entries (number INTEGER PRIMARY KEY, keep_from INTEGER NOT NULL, content BLOB NOT NULL);
                PRAGMA journal_mode = WAL;
                """);
        }

        // SQLite syncs this directory when it makes the write-ahead log, which makes the rename durable too, but none above it.
        DirectorySync.SyncParents(Path.GetDirectoryName(path)!);
        File.Move(draft, path);
        return Open(path);
    }

    /// <summary>Until the first write, no file changes.</summary>
    public static JournalDatabase Open(string path)
    {
        // SQLite would take an empty file for a new database, and delete the write-ahead log beside it.
        if (new FileInfo(path).Length == 0)
        {
            throw UnreadableStoreException.Damaged(path, "it is empty");
        }

        var hasLog = File.Exists($"{path}-wal");
        var database = new JournalDatabase(path, SqliteOpenMode.ReadWrite);
        try
        {
            database.CheckpointOnClose(!hasLog);

            // FULL syncs the log at every commit. With an exclusive lock there is no shared-memory file.
            database.Run("PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;");
            database.Run("PRAGMA journal_size_limit = 8388608; PRAGMA secure_delete = OFF; PRAGMA cell_size_check = ON;");
            return database.Number("PRAGMA application_id") != ApplicationId
                ? throw UnreadableStoreException.Damaged(path, "it is not a journal of ours")
                : database.Number("PRAGMA user_version") is > FormatVersion and var version
                    ? throw UnreadableStoreException.Newer(path, version, FormatVersion)
                    : database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    public (long Number, long KeepFrom) Last() => (
        Number("SELECT max(number) FROM entries"), Number("SELECT keep_from FROM entries ORDER BY number DESC LIMIT 1"));

    public IEnumerable<Entry> From(long first)
    {
        // The last entry is read whatever it says of the others, so that its checksum is too.
        var select = Statement("SELECT number, keep_from, content FROM entries WHERE number >= min(?, (SELECT max(number) FROM entries))");
        raw.sqlite3_bind_int64(select, 1, first);
        byte[] buffer = [];
        while (Step(select))
        {
            var content = raw.sqlite3_column_blob(select, 2);
            buffer = buffer.Length < content.Length ? new byte[content.Length] : buffer;
            content.CopyTo(buffer);
            yield return new Entry(
                raw.sqlite3_column_int64(select, 0), raw.sqlite3_column_int64(select, 1), buffer.AsMemory(0, content.Length));
        }
    }

    /// <summary>One transaction: adds the entry, if any, and deletes about so many bytes of those before the first to keep.</summary>
    /// <returns>Whether it deleted any.</returns>
    public bool Write(Entry? entry, long keepFrom, long deleteBytes)
    {
        if (!_written)
        {
            // After a failed sync the system may show pages that never reached the disk. This writes them afresh.
            Run("PRAGMA wal_checkpoint(TRUNCATE)");
            CheckpointOnClose(true);
            _written = true;
        }

        var deleteBelow = _deletedBelow < keepFrom ? FindEnd(keepFrom, deleteBytes) : 0;
        Step(Statement("BEGIN"));
        if (deleteBelow > 0)
        {
            var delete = Statement("DELETE FROM entries WHERE number < ?");
            raw.sqlite3_bind_int64(delete, 1, _deletedBelow = deleteBelow);
            Step(delete);
        }

        if (entry is { } added)
        {
            var insert = Statement("INSERT INTO entries VALUES (?, ?, ?)");
            raw.sqlite3_bind_int64(insert, 1, added.Number);
            raw.sqlite3_bind_int64(insert, 2, added.KeepFrom);
            raw.sqlite3_bind_blob(insert, 3, added.Bytes.Span);
            Step(insert);
        }

        Step(Statement("COMMIT"));
        return deleteBelow > 0;
    }

    /// <returns>Whether it gave any pages back to the file system.</returns>
    public bool Shrink()
    {
        if (Number("PRAGMA freelist_count") <= MostFreePagesKept)
        {
            return false;
        }

        Run("PRAGMA incremental_vacuum(256); PRAGMA wal_checkpoint(PASSIVE);");
        return true;
    }

    public void Dispose()
    {
        foreach (var statement in _statements.Values)
        {
            statement.Dispose();
        }

        _connection.Dispose();
    }

    private long FindEnd(long keepFrom, long bytes)
    {
        var select = Statement("SELECT number, length(content) FROM entries WHERE number < ?");
        raw.sqlite3_bind_int64(select, 1, keepFrom);
        while (Step(select))
        {
            if ((bytes -= raw.sqlite3_column_int64(select, 1)) <= 0)
            {
                var end = raw.sqlite3_column_int64(select, 0) + 1;
                raw.sqlite3_reset(select);
                return end;
            }
        }

        return keepFrom;
    }

    private void CheckpointOnClose(bool wanted) => raw.sqlite3_db_config(_connection.Handle, NoCheckpointOnClose, wanted ? 0 : 1, out _);

    private void Run(string sql) => SqliteException.ThrowExceptionForRC(raw.sqlite3_exec(_connection.Handle, sql), _connection.Handle);

    private long Number(string sql)
    {
        var statement = Statement(sql);
        var number = Step(statement) ? raw.sqlite3_column_int64(statement, 0) : 0;
        raw.sqlite3_reset(statement);
        return number;
    }

    private sqlite3_stmt Statement(string sql)
    {
        if (!_statements.TryGetValue(sql, out var statement))
        {
            SqliteException.ThrowExceptionForRC(raw.sqlite3_prepare_v2(_connection.Handle, sql, out statement), _connection.Handle);
            _statements.Add(sql, statement);
        }

        return statement;
    }

    /// <returns>Whether it gave a row. If not, it is ready to run again.</returns>
    private bool Step(sqlite3_stmt statement)
    {
        var result = raw.sqlite3_step(statement);
        SqliteException.ThrowExceptionForRC(result, _connection.Handle);
        if (result != raw.SQLITE_ROW)
        {
            raw.sqlite3_reset(statement);
        }

        return result == raw.SQLITE_ROW;
    }
}
