using System.Diagnostics;
using System.Text;
using AdmissionControl.Tests;

namespace AdmissionControl.Benchmarks;

/// <summary>Runs <c>admission</c> on a usual file and on one ten times as large, to show whether its cost grows in proportion.</summary>
/// <param name="command">The program to measure, and its first arguments.</param>
internal sealed class ImportScaleBenchmark(string[] command) : IDisposable
{
    private const int Growth = 10;
    private const int Runs = 3;

    // The almost empty file shows what starting the command costs.
    private const int AlmostEmpty = 90;
    private const int UsualLinks = 2400;
    private const int UsualRows = 100_000;

    private readonly Scratch _scratch = new();

    public async Task RunAsync()
    {
        var network = _scratch["network.csv"];
        var model = _scratch["model.yaml"];
        var plan = _scratch["plan.json"];
        await File.WriteAllBytesAsync(network, Csv(ScaleInputs.ListLinkRows(AlmostEmpty)));
        await Start(["import", network, "--graph", "-o", model]).MeasureAsync();
        await Start(["plan", model, "-o", plan]).MeasureAsync();

        Console.WriteLine("| File | Usual size | Almost empty | Usual | Ten times | Net time ratio | Net memory ratio |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        string[] importLinks = ["import", "--graph", "--no-demands", "-o", model];
        await MeasureTablesAsync("Links", UsualLinks, ScaleInputs.ListLinkRows, importLinks);
        await MeasureRowAsync("Links, NetBox JSON", UsualLinks, count => Utf8(ScaleInputs.WriteNetBox(count)), importLinks);
        await MeasureRowAsync("Links, RFC 8345", UsualLinks, count => Utf8(ScaleInputs.WriteRfc8345(count)), importLinks);
        await MeasureRowAsync("Links, GraphML", UsualLinks, count => Utf8(ScaleInputs.WriteGraphMl(count)), importLinks);

        string[] importDemands = ["import", network, "--graph", "-o", model, "--demands"];
        await MeasureTablesAsync("Demand series", UsualRows, ScaleInputs.ListDemandRows, importDemands);

        string[] replay = ["simulate", plan, "--trace"];
        await MeasureTablesAsync("Trace", UsualRows, count => ScaleInputs.ListTraceRows(count, hasDates: false), replay);
        await MeasureRowAsync("Trace, CSV with dates", UsualRows, count => Csv(ScaleInputs.ListTraceRows(count, hasDates: true)), replay);
    }

    public void Dispose() => _scratch.Dispose();

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Csv(IEnumerable<object?[]> rows) => Utf8(ScaleInputs.WriteCsv(rows));

    private static string Format(ProcessMeasurement run) => $"{run.Seconds:0.00} s, {run.PeakMegabytes:N0} MB";

    private Process Start(string[] arguments) => ChildProcess.Start(command[0], [.. command[1..], .. arguments]);

    private async Task MeasureTablesAsync(string name, int usualSize, Func<int, IEnumerable<object?[]>> listRows, string[] arguments)
    {
        await MeasureRowAsync($"{name}, CSV", usualSize, count => Csv(listRows(count)), arguments);
        await MeasureRowAsync($"{name}, gzip", usualSize, count => Archives.Gzip(Csv(listRows(count))), arguments);
        await MeasureRowAsync($"{name}, xlsx", usualSize, count => Workbooks.Write(listRows(count)), arguments);
    }

    /// <param name="arguments">They are followed by the file.</param>
    private async Task MeasureRowAsync(string name, int usualSize, Func<int, byte[]> write, string[] arguments)
    {
        try
        {
            var empty = await MeasureAsync(write(AlmostEmpty), arguments);
            var usual = await MeasureAsync(write(usualSize), arguments);
            var large = await MeasureAsync(write(Growth * usualSize), arguments);
            var time = (large.Seconds - empty.Seconds) / (usual.Seconds - empty.Seconds);
            var memory = (large.PeakMegabytes - empty.PeakMegabytes) / (usual.PeakMegabytes - empty.PeakMegabytes);
            var costs = $"{Format(empty)} | {Format(usual)} | {Format(large)}";
            Console.WriteLine($"| {name} | {usualSize:N0} | {costs} | {time:0.0} | {memory:0.0} |");
        }
        catch (InvalidOperationException refusal)
        {
            // An older release does not read every format.
            Console.WriteLine($"| {name} | {usualSize:N0} | failed: {refusal.Message.Split('\n')[0]} | | | | |");
        }
    }

    /// <summary>Returns the fastest of a few runs, which other work on the machine has disturbed least.</summary>
    private async Task<ProcessMeasurement> MeasureAsync(byte[] content, string[] arguments)
    {
        var path = _scratch["input"];
        await File.WriteAllBytesAsync(path, content);
        List<ProcessMeasurement> runs = [];
        for (var run = 0; run < Runs; run++)
        {
            runs.Add(await Start([.. arguments, path]).MeasureAsync());
        }

        return runs.MinBy(run => run.Seconds)!;
    }
}
