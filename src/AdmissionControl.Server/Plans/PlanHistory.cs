using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;
using AdmissionControl.Formats;
using AdmissionControl.Storage;

namespace AdmissionControl.Server.Plans;

/// <summary>
/// A domain's latest plans, kept among the journal's named values. The value "plans" lists them as JSON, and the values
/// "plan/VERSION/PART" hold each one's file, compressed with Brotli. The parts are small, so that decisions can be stored between them.
/// </summary>
internal sealed partial class PlanHistory
{
    private const int MaxPlans = 10;
    private const int PartBytes = 32 * 1024;
    private const int MaxParts = 1024;
    private const string ListingKey = "plans";
    private const string PartKeyPrefix = "plan/";

    private readonly Journal? _journal;
    private readonly Dictionary<string, byte[]> _parts;
    private volatile Listing _listing = new(File: null, Plans: []);

    /// <param name="values">The named values that were read from the store.</param>
    /// <param name="journal">Where changes are recorded. Null if they are not stored.</param>
    public PlanHistory(Dictionary<string, byte[]> values, Journal? journal)
    {
        _journal = journal;
        _parts = values.Where(value => value.Key.StartsWith(PartKeyPrefix, StringComparison.Ordinal)).ToDictionary();
        if (values.TryGetValue(ListingKey, out var json))
        {
            _listing = JsonSerializer.Deserialize(json, JsonContext.Default.Listing)!;
        }
    }

    /// <summary>The <see cref="PlanSource"/> that was last applied. Plans from the API may have followed it.</summary>
    public FileId? LastLoadedFile => _listing.File;

    /// <summary>The plans that are kept, oldest first.</summary>
    public IReadOnlyList<StoredPlanInfo> Plans => _listing.Plans;

    public StoredPlanInfo? Latest => _listing.Plans.LastOrDefault();

    /// <summary>Does the slow part of adding the next plan. It changes nothing, so it may run outside the ledger's lock.</summary>
    public CompressedPlan Compress(LoadedPlan plan, string appliedBy, DateTimeOffset applyTime)
    {
        using var compressed = new MemoryStream();
        using (var brotli = new BrotliStream(compressed, CompressionLevel.Fastest, leaveOpen: true))
        {
            brotli.Write(plan.File.Bytes.Span);
        }

        var parts = compressed.ToArray().Chunk(PartBytes).ToArray();
        var version = (Latest?.Version ?? 0) + 1;
        var info = new StoredPlanInfo(version, plan.File.Name, plan.Plan.Method ?? "", appliedBy, applyTime, parts.Length);
        return new CompressedPlan(info, parts);
    }

    /// <summary>Puts one more part of the plan in the journal, if any is left. The plan does not count until it is added.</summary>
    public void WriteNextPart(CompressedPlan plan)
    {
        if (!plan.HasUnwrittenParts)
        {
            return;
        }

        var key = PartKey(plan.Info, plan.WrittenParts);
        var part = plan.Parts[plan.WrittenParts];
        plan.WrittenParts++;
        _parts[key] = part;
        _journal?.Set(key, part);
    }

    /// <summary>Makes the plan the latest, and drops the oldest ones if there are too many.</summary>
    /// <param name="file">Null unless the plan came from the server's own <see cref="PlanSource"/>.</param>
    public void Add(CompressedPlan plan, FileId? file)
    {
        while (plan.HasUnwrittenParts)
        {
            WriteNextPart(plan);
        }

        _listing = new Listing(file ?? LastLoadedFile, ChoosePlansToKeep(plan.Info));
        _journal?.Set(ListingKey, JsonSerializer.SerializeToUtf8Bytes(_listing, JsonContext.Default.Listing));

        // This also drops the parts of a plan whose writing was cut short by a crash.
        var unusedKeys = _parts.Keys.Except(Plans.SelectMany(PartKeys)).ToList();
        foreach (var key in unusedKeys)
        {
            _parts.Remove(key);
            _journal?.Set(key, null);
        }
    }

    /// <summary>Gives back a plan's file. It may run at the same time as decisions, but not while a plan is being added.</summary>
    public SourceFile Decompress(StoredPlanInfo plan)
    {
        using var compressed = new MemoryStream();
        foreach (var key in PartKeys(plan))
        {
            compressed.Write(_parts[key]);
        }

        compressed.Position = 0;
        using var brotli = new BrotliStream(compressed, CompressionMode.Decompress);
        using var content = new MemoryStream();
        brotli.CopyTo(content);
        return new SourceFile(plan.Source, content.ToArray());
    }

    private static string PartKey(StoredPlanInfo plan, int part) => $"{PartKeyPrefix}{plan.Version}/{part}";

    private static IEnumerable<string> PartKeys(StoredPlanInfo plan) =>
        Enumerable.Range(0, plan.PartCount).Select(part => PartKey(plan, part));

    /// <returns>The newest plan, whatever its size, and as many before it as the limits allow. The oldest is first.</returns>
    private StoredPlanInfo[] ChoosePlansToKeep(StoredPlanInfo newest)
    {
        List<StoredPlanInfo> kept = [newest];
        var parts = newest.PartCount;
        foreach (var older in Plans.Reverse())
        {
            parts += older.PartCount;
            if (kept.Count == MaxPlans || parts > MaxParts)
            {
                break;
            }

            kept.Insert(0, older);
        }

        return [.. kept];
    }

    /// <summary>The value "plans". Its names must not change.</summary>
    private sealed record Listing(FileId? File, StoredPlanInfo[] Plans);

    [JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
    [JsonSerializable(typeof(Listing))]
    private sealed partial class JsonContext : JsonSerializerContext;
}
