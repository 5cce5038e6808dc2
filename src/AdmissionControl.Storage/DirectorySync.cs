using System.Runtime.InteropServices;
using System.Text;

namespace AdmissionControl.Storage;

/// <summary>
/// Calls fsync on directories, which .NET has no API for. Syncing a file does not make its name survive a power cut: its directory
/// must be synced too.
/// </summary>
internal static class DirectorySync
{
    private const int ReadOnlyFlag = 0; // O_RDONLY
    private const int InputOutputError = 5; // EIO
    private const int NoSpaceError = 28; // ENOSPC

    /// <summary>Syncs a directory. It is skipped if it cannot be opened, or if its file system cannot sync directories.</summary>
    /// <exception cref="IOException">The disk failed, or is full.</exception>
    public static void Sync(string directory)
    {
        // NTFS journals its directories, and has no such call.
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        var descriptor = Open(Encoding.UTF8.GetBytes($"{directory}\0"), ReadOnlyFlag);
        if (descriptor < 0)
        {
            return;
        }

        var error = 0;
        if (Fsync(descriptor) != 0)
        {
            error = Marshal.GetLastPInvokeError();
        }

        _ = Close(descriptor);
        if (error is InputOutputError or NoSpaceError)
        {
            throw new IOException($"{directory} could not be synced: {Marshal.GetPInvokeErrorMessage(error)}");
        }
    }

    /// <summary>
    /// Syncs every directory above a path. Any of them may be new, created by this process or by one that crashed before it could
    /// sync them.
    /// </summary>
    public static void SyncParents(string path)
    {
        for (var parent = Directory.GetParent(path); parent is not null; parent = parent.Parent)
        {
            Sync(parent.FullName);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static extern int Fsync(int descriptor);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int descriptor);
}
