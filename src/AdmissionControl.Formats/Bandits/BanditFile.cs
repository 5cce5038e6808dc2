using AdmissionControl.Bandits;

namespace AdmissionControl.Formats;

/// <summary>The content of a file for <c>admission bandit</c>: competitors for a resource, the classes of a queue, or both.</summary>
/// <param name="Contest">The competitors and the rules under which they share the resource, or null if the file has none.</param>
/// <param name="Queue">The job classes of a multiclass queue, or null if the file has none.</param>
public sealed record BanditFile(Contest? Contest, IReadOnlyList<JobClass>? Queue)
{
    /// <summary>The newest version of the format that this release reads.</summary>
    public const int Version = 1;

    /// <summary>The limit on competitors in a file, on states in a competitor, and on classes in a queue.</summary>
    public const int MaxCount = 3000;

    public static ReadResult<BanditFile> Read(SourceFile file)
    {
        var faults = new FaultList(file.Name);
        if (Document.Parse(file, faults) is not { } document)
        {
            return faults.ToResult<BanditFile>(null);
        }

        return faults.ToResult(ReadRoot(document.Root));
    }

    /// <summary>Returns the items, unless there are more than <see cref="MaxCount"/>. Then it reports an error and returns none.</summary>
    internal static List<Field> EnforceMaxCount(Field parent, List<Field> items, string pluralKind)
    {
        if (items.Count > MaxCount)
        {
            parent.AddError($"has {items.Count:N0} {pluralKind}; the limit is {MaxCount:N0}");
            return [];
        }

        return items;
    }

    private static BanditFile? ReadRoot(Field root)
    {
        var fields = FormatVersion.ReadTopLevel(root, Version, "version", "discount", "capacity", "mayIdle", "competitors", "queue");
        if (fields is null)
        {
            return null;
        }

        var queueField = fields.Optional("queue");
        var contest = ReadContest(fields, isRequired: queueField is null);
        if (queueField is null)
        {
            return new BanditFile(contest, Queue: null);
        }

        return new BanditFile(contest, QueueReader.Read(queueField));
    }

    private static Contest? ReadContest(FieldSet fields, bool isRequired)
    {
        var competitors = isRequired ? fields.Require("competitors") : fields.Optional("competitors");

        // These are checked even in a file that has no competitors.
        var discount = ReadDiscount(fields.Optional("discount"));
        var capacity = fields.Optional("capacity")?.ReadInteger(min: 1) ?? 1;
        var mayIdle = fields.Optional("mayIdle")?.ReadBoolean() ?? false;
        if (competitors is null)
        {
            return null;
        }

        return new Contest(CompetitorReader.ReadAll(competitors), int.CreateSaturating(capacity), discount, mayIdle);
    }

    private static double ReadDiscount(Field? field)
    {
        // A contest with a discount of 1 is judged by its long-run average.
        if (field?.ReadNumber() is not { } discount)
        {
            return 1;
        }

        if (discount is < 0 or >= 1)
        {
            field.AddError("must be at least 0 and below 1; leave it out for the long-run average");
        }

        return discount;
    }
}
