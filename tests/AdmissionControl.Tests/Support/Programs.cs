using System.Diagnostics;

namespace AdmissionControl.Tests;

/// <summary>Finds and runs external programs, such as etcd and helm. A test that needs one is skipped where it is not installed.</summary>
internal static class Programs
{
    /// <summary>Returns the full path of a program on the PATH, or skips the test.</summary>
    public static string Find(string name)
    {
        var directories = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var path = directories.Select(directory => Path.Combine(directory, name)).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null || !OperatingSystem.IsLinux(), $"needs Linux with {name}");
        return path;
    }

    /// <summary>Runs a program to its end. If it fails, its output is added to its errors, so that a failed assertion shows both.</summary>
    public static async Task<CommandRun> RunAsync(string name, string[] args, string input = "")
    {
        var startInfo = new ProcessStartInfo(Find(name), args)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(startInfo)!;
        var readingOutput = process.StandardOutput.ReadToEndAsync();
        var readingErrors = process.StandardError.ReadToEndAsync();

        await process.StandardInput.WriteAsync(input);
        process.StandardInput.Close();
        await process.WaitForExitAsync().WaitAsync(Eventually.Timeout);

        var output = await readingOutput;
        var errors = await readingErrors;
        if (process.ExitCode != 0)
        {
            errors += output;
        }

        return new CommandRun(process.ExitCode, output, errors);
    }
}
