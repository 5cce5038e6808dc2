using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace AdmissionControl.Storage;

/// <summary>An open journal.db file, with all of the project's SQL.</summary>
/// <remarks>It uses SQLite's raw API, so that statements are prepared once and take spans, which ADO.NET would copy.</remarks>
internal sealed class JournalDatabase : IDisposable
{
    private const int FormatVersion = 1;
    private const int ApplicationId = 0x41646D43; // "AdmC"
    private const int NoCheckpointOnCloseOption = 1006; // SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE

    // About 8 MiB, which the next entries will fill again.
    private const int MaxFreePages = 2048;

    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, sqlite3_stmt> _statements = [];
    private bool _hasWritten;
    private long _deletedBelow;

    private JournalDatabase(string path, SqliteOpenMode mode)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false, DefaultTimeout = 1 };
        _connection = new SqliteConnection(settings.ConnectionString);
        _connection.Open();
    }

    /// <summary>
    /// Creates and opens an empty database. It is built under another name and then renamed, so a journal.db with no table always
    /// means damage and never an interrupted first start.
    /// </summary>
    public static JournalDatabase Create(string path)
    {
        var draft = $"{path}.new";
        string[] leftovers = [draft, $"{draft}-journal", $"{draft}-wal", $"{draft}-shm"];
        foreach (var file in leftovers)
        {
            File.Delete(file);
        }

        using (var database = new JournalDatabase(draft, SqliteOpenMode.ReadWriteCreate))
        {
            database.Execute($"""
                PRAGMA auto_vacuum = INCREMENTAL;
                PRAGMA application_id = {ApplicationId};
                PRAGMA user_version = {FormatVersion};
                CREATE TABLE entries (number INTEGER PRIMARY KEY, keep_from INTEGER NOT NULL, content BLOB NOT NULL);
                PRAGMA journal_mode = WAL;
                """);
        }

        // SQLite syncs the database's own directory when it creates the write-ahead log, which makes the rename durable too. It
        // does not sync the directories above that one.
        DirectorySync.SyncParents(Path.GetDirectoryName(path)!);
        File.Move(draft, path);
        return Open(path);
    }

    /// <summary>Opens an existing database. No file changes until the first write, so a damaged store is left as it was found.</summary>
    public static JournalDatabase Open(string path)
    {
        // SQLite would treat an empty file as a new database, and delete the write-ahead log beside it.
        if (new FileInfo(path).Length == 0)
        {
            throw UnreadableStoreException.Damaged(path, "it is empty");
        }

        var hasLog = File.Exists($"{path}-wal");
        var database = new JournalDatabase(path, SqliteOpenMode.ReadWrite);
        try
        {
            // A checkpoint would move an existing log into the database, and so change both files.
            database.SetCheckpointOnClose(enabled: !hasLog);

            // FULL syncs the log at every commit. With an exclusive lock there is no shared-memory file.
            database.Execute("PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;");
            database.Execute("PRAGMA journal_size_limit = 8388608; PRAGMA secure_delete = OFF; PRAGMA cell_size_check = ON;");
            database.CheckFormat(path);
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    /// <returns>The numbers of the last entry. Both are zero if there is none.</returns>
    public (long Number, long KeepFrom) ReadLastNumbers()
    {
        var number = QueryNumber("SELECT max(number) FROM entries");
        var keepFrom = QueryNumber("SELECT keep_from FROM entries ORDER BY number DESC LIMIT 1");
        return (number, keepFrom);
    }

    /// <summary>Reads the entries from a number on. They share a buffer, so each is valid only until the next is read.</summary>
    public IEnumerable<Entry> ReadFrom(long firstNumber)
    {
        // The last entry is always read, even if a damaged keep_from points past it, so that its checksum is checked.
        var select = Prepare("SELECT number, keep_from, content FROM entries WHERE number >= min(?, (SELECT max(number) FROM entries))");
        raw.sqlite3_bind_int64(select, 1, firstNumber);

        byte[] buffer = [];
        while (Step(select))
        {
            var content = raw.sqlite3_column_blob(select, 2);
            if (buffer.Length < content.Length)
            {
                buffer = new byte[content.Length];
            }

            content.CopyTo(buffer);
            var number = raw.sqlite3_column_int64(select, 0);
            var keepFrom = raw.sqlite3_column_int64(select, 1);
            yield return new Entry(number, keepFrom, buffer.AsMemory(0, content.Length));
        }
    }

    /// <summary>In one transaction, deletes some of the entries that are no longer needed and adds a new one.</summary>
    /// <param name="entry">The entry to add, or null to delete only.</param>
    /// <param name="keepFrom">Only entries before this number may be deleted.</param>
    /// <param name="deleteBytes">About how many bytes of them to delete.</param>
    /// <returns>Whether it ran a deletion.</returns>
    public bool Write(Entry? entry, long keepFrom, long deleteBytes)
    {
        if (!_hasWritten)
        {
            // After a failed sync, the operating system may show pages that never reached the disk. This writes them again.
            Execute("PRAGMA wal_checkpoint(TRUNCATE)");
            SetCheckpointOnClose(enabled: true);
            _hasWritten = true;
        }

        var deleteBelow = 0L;
        if (_deletedBelow < keepFrom)
        {
            deleteBelow = FindDeletionEnd(keepFrom, deleteBytes);
        }

        Step(Prepare("BEGIN"));
        if (deleteBelow > 0)
        {
            DeleteBelow(deleteBelow);
        }

        if (entry is { } newEntry)
        {
            Insert(newEntry);
        }

        Step(Prepare("COMMIT"));
        return deleteBelow > 0;
    }

    /// <summary>Gives some free pages back to the file system, if there are many.</summary>
    /// <returns>Whether it gave any back.</returns>
    public bool Shrink()
    {
        if (QueryNumber("PRAGMA freelist_count") <= MaxFreePages)
        {
            return false;
        }

        Execute("PRAGMA incremental_vacuum(256); PRAGMA wal_checkpoint(PASSIVE);");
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

    private void CheckFormat(string path)
    {
        if (QueryNumber("PRAGMA application_id") != ApplicationId)
        {
            throw UnreadableStoreException.Damaged(path, "it is not a journal of ours");
        }

        var version = QueryNumber("PRAGMA user_version");
        if (version > FormatVersion)
        {
            throw UnreadableStoreException.Newer(path, version, FormatVersion);
        }
    }

    /// <returns>The number below which the entries add up to the given size, or <paramref name="keepFrom"/> if that is lower.</returns>
    private long FindDeletionEnd(long keepFrom, long deleteBytes)
    {
        var select = Prepare("SELECT number, length(content) FROM entries WHERE number < ?");
        raw.sqlite3_bind_int64(select, 1, keepFrom);

        var bytesLeft = deleteBytes;
        while (Step(select))
        {
            bytesLeft -= raw.sqlite3_column_int64(select, 1);
            if (bytesLeft <= 0)
            {
                var end = raw.sqlite3_column_int64(select, 0) + 1;
                raw.sqlite3_reset(select);
                return end;
            }
        }

        return keepFrom;
    }

    private void DeleteBelow(long number)
    {
        var delete = Prepare("DELETE FROM entries WHERE number < ?");
        _deletedBelow = number;
        raw.sqlite3_bind_int64(delete, 1, number);
        Step(delete);
    }

    private void Insert(Entry entry)
    {
        var insert = Prepare("INSERT INTO entries VALUES (?, ?, ?)");
        raw.sqlite3_bind_int64(insert, 1, entry.Number);
        raw.sqlite3_bind_int64(insert, 2, entry.KeepFrom);
        raw.sqlite3_bind_blob(insert, 3, entry.Bytes.Span);
        Step(insert);
    }

    private void SetCheckpointOnClose(bool enabled)
    {
        var noCheckpoint = enabled ? 0 : 1;
        raw.sqlite3_db_config(_connection.Handle, NoCheckpointOnCloseOption, noCheckpoint, out _);
    }

    private void Execute(string sql) => ThrowIfError(raw.sqlite3_exec(_connection.Handle, sql));

    /// <returns>The first column of the first row, or zero if there is no row.</returns>
    private long QueryNumber(string sql)
    {
        var statement = Prepare(sql);
        var number = 0L;
        if (Step(statement))
        {
            number = raw.sqlite3_column_int64(statement, 0);
        }

        raw.sqlite3_reset(statement);
        return number;
    }

    /// <summary>Returns the prepared statement for some SQL, and prepares it on first use.</summary>
    private sqlite3_stmt Prepare(string sql)
    {
        if (!_statements.TryGetValue(sql, out var statement))
        {
            ThrowIfError(raw.sqlite3_prepare_v2(_connection.Handle, sql, out statement));
            _statements.Add(sql, statement);
        }

        return statement;
    }

    /// <returns>Whether the statement gave a row. If it did not, it has been reset and is ready to run again.</returns>
    private bool Step(sqlite3_stmt statement)
    {
        var result = raw.sqlite3_step(statement);
        ThrowIfError(result);
        if (result == raw.SQLITE_ROW)
        {
            return true;
        }

        raw.sqlite3_reset(statement);
        return false;
    }

    private void ThrowIfError(int resultCode) => SqliteException.ThrowExceptionForRC(resultCode, _connection.Handle);
}
