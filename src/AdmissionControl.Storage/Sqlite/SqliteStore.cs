using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace AdmissionControl.Storage;

/// <summary>
/// One domain's journal, as a table of a SQLite database in a directory of its own. Each append is one transaction, which is synced
/// to disk before it returns. The directory is locked until the store is disposed of.
/// </summary>
public sealed class SqliteStore(string directory) : IJournalStore
{
    private const int BytesDeletedPerTidy = 1 << 20;
    private const int MinBytesDeletedPerAppend = 4096;

    private readonly DataDirectory _directory = new(directory);
    private JournalDatabase? _database;
    private long _keepFrom;

    public string Name => Path.Combine(_directory.Root, "journal.db");

    public IEnumerable<Entry> Read()
    {
        // The database is opened afresh, which drops whatever a failed append left in the connection.
        CloseDatabase();

        var expectedLast = TranslateErrors(_directory.ReadLastEntryNumber);
        if (!File.Exists(Name))
        {
            if (expectedLast > 0 || File.Exists($"{Name}-wal"))
            {
                throw UnreadableStoreException.Damaged(_directory.Root, "journal.db is missing");
            }

            yield break;
        }

        var database = TranslateErrors(() => JournalDatabase.Open(Name));
        _database = database;

        var (last, keepFrom) = TranslateErrors(database.ReadLastNumbers);
        _keepFrom = keepFrom;
        if (last < expectedLast)
        {
            throw new UnreadableStoreException(
                $"{Name} is damaged: it ends at entry {last}, but {expectedLast} were stored, "
                + "so its -wal file was lost or it is an older copy. "
                + $"It was left untouched. To accept the loss of the later changes, delete {_directory.LockPath}.");
        }

        using var entries = database.ReadFrom(_keepFrom).GetEnumerator();
        while (TranslateErrors(entries.MoveNext))
        {
            yield return entries.Current;
        }
    }

    public void Append(Entry entry)
    {
        // Deleting more than is added keeps the file bounded under any load, without making any one commit long.
        var deleteBytes = (2L * entry.Bytes.Length) + MinBytesDeletedPerAppend;
        TranslateErrors(() =>
        {
            _database ??= JournalDatabase.Create(Name);
            return _database.Write(entry, entry.KeepFrom, deleteBytes);
        });

        _keepFrom = entry.KeepFrom;
        _directory.WriteLastEntryNumber(entry.Number);
    }

    public bool Tidy()
    {
        if (_database is not { } database)
        {
            return false;
        }

        // The file is shrunk only once there is nothing left to delete.
        var hasDeleted = TranslateErrors(() => database.Write(entry: null, _keepFrom, BytesDeletedPerTidy));
        if (hasDeleted)
        {
            return true;
        }

        return TranslateErrors(database.Shrink);
    }

    public void Dispose()
    {
        CloseDatabase();
        _directory.Dispose();
    }

    private void CloseDatabase()
    {
        _database?.Dispose();
        _database = null;
    }

    /// <summary>Runs an operation, and turns the errors of SQLite and the file system into a <see cref="StoreException"/>.</summary>
    private T TranslateErrors<T>(Func<T> operation)
    {
        try
        {
            return operation();
        }
        catch (SqliteException error) when (error.SqliteErrorCode is raw.SQLITE_CORRUPT or raw.SQLITE_NOTADB or raw.SQLITE_ERROR)
        {
            throw UnreadableStoreException.Damaged(Name, error.Message.TrimEnd('.'), error);
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            throw new StoreException($"{Name}: {error.Message}", error);
        }
    }
}
