using System.Text;
using AdmissionControl.Core;
using AdmissionControl.Formats;
using AdmissionControl.Storage;

namespace AdmissionControl.Cli;

internal static class Files
{
    public static SourceFile Open(string path, Terminal terminal) => Accept(SourceFile.Open(path), terminal);

    public static Model ReadModel(string path, Terminal terminal) => Accept(ModelFile.Read(Open(path, terminal)), terminal);

    /// <summary>Applies --scale. The result must still be a model that a file can hold.</summary>
    public static Model Scale(Model model, decimal? factor) =>
        factor is not { } scale ? model
        : model.Pools.Any(pool => pool.Capacity * scale > long.MaxValue)
            || model.RequestTypes.Any(type => type.ArrivalRate * (double)scale > FileLimits.MaxNumber)
            ? throw CommandException.BadInput($"--scale {factor} takes a capacity past {long.MaxValue} or an arrival rate past 1e18")
            : model.Scale(scale) is var scaled && scaled.Patterns.All(pattern => pattern.Congestion switch
            {
                PowerCost power => power.Coefficient,
                TableCost table => table.Costs[^1],
                _ => 0,
            } <= FileLimits.MaxNumber)
            ? scaled
            : throw CommandException.BadInput($"--scale {factor} takes a congestion cost past 1e18");

    /// <summary>Prints a file's warnings and goes on, or ends the command with all of its faults.</summary>
    public static T Accept<T>(ReadResult<T> read, Terminal terminal)
        where T : class
    {
        var lines = read.Faults.Select(fault => fault.ToString()).ToList();
        if (read.Value is null)
        {
            throw new CommandException(CommandException.BadInputStatus, lines);
        }

        terminal.Error.WriteLines(lines);
        return read.Value;
    }

    /// <summary>Refuses, before any long work, an output that could not be written or that would replace an input.</summary>
    public static void CheckOutput(string? path, params string?[] inputs)
    {
        if (path is null or "-" || IsDevice(path))
        {
            return;
        }

        if (path.Length == 0 || Directory.Exists(path))
        {
            throw CommandException.BadInput($"the output {SafeText.Quote(path)} must name a file");
        }

        if (!Directory.Exists(Path.GetDirectoryName(Target(path))))
        {
            throw CommandException.BadInput($"{path}: its directory does not exist");
        }

        if (inputs.Any(input => !string.IsNullOrEmpty(input) && Target(input) == Target(path)))
        {
            throw CommandException.BadInput($"{path}: the output would replace an input");
        }
    }

    /// <summary>Replaces the file in one step, so that a server that follows it never sees half. No path means standard output.</summary>
    public static void Write(string? path, byte[] content, Terminal terminal, bool isSecret = false)
    {
        if (path is null or "-")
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

        var target = Target(path);
        var draft = $"{target}.{Guid.NewGuid():N}.tmp";
        try
        {
            using (var file = File.Create(draft))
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
                File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
            }

            File.Move(draft, target, overwrite: true);
            DirectorySync.Sync(Path.GetDirectoryName(target)!);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    // Renaming over /dev/null or /dev/stdout would replace the device itself.
    private static bool IsDevice(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static string Target(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : Path.GetFullPath(path);
}
