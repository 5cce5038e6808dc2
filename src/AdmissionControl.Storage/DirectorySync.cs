using System.Runtime.InteropServices;
using System.Text;

namespace AdmissionControl.Storage;

/// <summary>Makes the names in a directory survive a power cut, which syncing the files does not. .NET has no call for it.</summary>
internal static class DirectorySync
{
    private const int ReadOnly = 0;
    private const int InputOutputError = 5;
    private const int NoSpace = 28;

    /// <summary>A directory that may not be read, or whose file system cannot sync one, is passed over.</summary>
    /// <exception cref="IOException">The disk failed, or is full.</exception>
    public static void Sync(string directory)
    {
        // NTFS journals its directories, and has no such call.
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        var descriptor = Open(Encoding.UTF8.GetBytes($"{directory}\0"), ReadOnly);
        if (descriptor < 0)
        {
            return;
        }

        var error = Fsync(descriptor) == 0 ? 0 : Marshal.GetLastPInvokeError();
        _ = Close(descriptor);
        if (error is InputOutputError or NoSpace)
        {
            throw new IOException($"{directory} could not be synced: {Marshal.GetPInvokeErrorMessage(error)}");
        }
    }

    /// <summary>Any of them may be new, made by this process or by one that crashed before it synced them.</summary>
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
