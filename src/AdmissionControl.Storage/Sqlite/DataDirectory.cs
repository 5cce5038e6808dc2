using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace AdmissionControl.Storage;

/// <summary>Creates a data directory and locks it against other processes.</summary>
/// <remarks>
/// The lock file also holds the number of the last entry that was stored. SQLite treats a lost or damaged write-ahead log as an
/// empty one, and without this number the leases in that log would be forgotten silently. The lock file is not synced, so the
/// number may be behind the journal, but it is never ahead.
/// </remarks>
internal sealed class DataDirectory : IDisposable
{
    private const int EntryNumberDigits = 19;
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private readonly SafeFileHandle _lockFile;

    public DataDirectory(string path)
    {
        Root = Path.GetFullPath(path);
        try
        {
            CreatePrivateDirectory(Root);
            _lockFile = File.OpenHandle(LockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (File.Exists(LockPath) && error.Message.Contains("another process", StringComparison.Ordinal))
        {
            throw new StoreException(
                $"{Root} is in use by another process. Stop that one, or choose another directory with --data.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StoreException($"{Root} cannot be used as the data directory: {error.Message}", error);
        }
    }

    public string Root { get; }

    public string LockPath => Path.Combine(Root, "lock");

    /// <returns>The number in the lock file, or zero if it holds none.</returns>
    public long ReadLastEntryNumber()
    {
        Span<byte> digits = stackalloc byte[EntryNumberDigits];
        var bytesRead = RandomAccess.Read(_lockFile, digits, fileOffset: 0);
        if (bytesRead == EntryNumberDigits && long.TryParse(digits, CultureInfo.InvariantCulture, out var number))
        {
            return number;
        }

        return 0;
    }

    /// <summary>Writes an entry's number to the lock file. The entry must already be stored.</summary>
    public void WriteLastEntryNumber(long number)
    {
        try
        {
            RandomAccess.Write(_lockFile, Encoding.ASCII.GetBytes($"{number:D19}\n"), fileOffset: 0);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // The entry is stored, and a number that is behind does no harm.
        }
    }

    public void Dispose() => _lockFile.Dispose();

    // Only the owner may read the directory, because lease ids are secrets.
    private static void CreatePrivateDirectory(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(path);
        }
        else
        {
            Directory.CreateDirectory(path, OwnerOnly);
        }
    }
}
