using System.Diagnostics.CodeAnalysis;
using System.Text;
using AdmissionControl.Formats;
using AdmissionControl.Storage;

namespace AdmissionControl.Cli;

/// <summary>Writes a command's result to a file, a device or standard output.</summary>
internal static class OutputFiles
{
    public static bool IsStandardOutput([NotNullWhen(false)] string? path) => path is null or "-";

    /// <summary>Rejects an output that could not be written or that would replace an input. Call it before any long work.</summary>
    public static void Validate(string? path, params string?[] inputs)
    {
        if (IsStandardOutput(path) || IsDevice(path))
        {
            return;
        }

        if (path.Length == 0 || Directory.Exists(path))
        {
            throw CommandException.BadInput($"the output {SafeText.Quote(path)} must name a file");
        }

        var target = ResolveLinks(path);
        if (!Directory.Exists(Path.GetDirectoryName(target)))
        {
            throw CommandException.BadInput($"{path}: its directory does not exist");
        }

        if (inputs.Any(input => !string.IsNullOrEmpty(input) && ResolveLinks(input) == target))
        {
            throw CommandException.BadInput($"{path}: the output would replace an input");
        }
    }

    /// <summary>Writes the content. A file is replaced atomically, so that a server that watches it never reads half of it.</summary>
    /// <param name="isSecret">Whether a new file is readable by its owner only. An existing file keeps its permissions.</param>
    public static void Write(string? path, byte[] content, Terminal terminal, bool isSecret = false)
    {
        if (IsStandardOutput(path))
        {
            terminal.Out.Write(Encoding.UTF8.GetString(content));
            return;
        }

        if (IsDevice(path))
        {
            using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            device.Write(content);
            return;
        }

        ReplaceAtomically(ResolveLinks(path), content, isSecret);
    }

    private static void ReplaceAtomically(string target, byte[] content, bool isSecret)
    {
        var temporaryPath = $"{target}.{Guid.NewGuid():N}.tmp";
        try
        {
            using (var file = File.Create(temporaryPath))
            {
                if (isSecret && !OperatingSystem.IsWindows())
                {
                    File.SetUnixFileMode(file.SafeFileHandle, UnixFileMode.UserRead | UnixFileMode.UserWrite);
                }

                file.Write(content);
                file.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(temporaryPath, File.GetUnixFileMode(target));
            }

            File.Move(temporaryPath, target, overwrite: true);
            DirectorySync.Sync(Path.GetDirectoryName(target)!);
        }
        finally
        {
            File.Delete(temporaryPath);
        }
    }

    // Devices are written in place, because renaming over /dev/null or /dev/stdout would replace the device itself.
    private static bool IsDevice(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    /// <summary>Gives the full path of a file or, if it is a symbolic link, of the link's final target.</summary>
    private static string ResolveLinks(string path)
    {
        var file = new FileInfo(path);
        if (file.LinkTarget is null)
        {
            return Path.GetFullPath(path);
        }

        return file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }
}
