using AdmissionControl.Bandits;

namespace AdmissionControl.Formats;

/// <summary>Reads the <c>queue</c> of a bandit file: classes of jobs, which may join another class after they are served.</summary>
internal static class QueueReader
{
    private const double SumTolerance = 1e-9;

    public static List<JobClass> Read(Field queue)
    {
        var entries = BanditFile.EnforceMaxCount(queue, queue.ReadNamedEntries("class"), "classes");
        var classNames = new NameTable("class", entries.Select(entry => entry.Name));
        var classes = entries.ConvertAll(entry => ReadClass(entry, classNames, entries.Count));

        foreach (var position in Klimov.Trapped(classes))
        {
            entries[position].AddError("a job of this class never leaves; somewhere on its way, next must add up to less than 1");
        }

        return classes;
    }

    private static JobClass ReadClass(Field entry, NameTable classNames, int classCount)
    {
        var fields = entry.ReadFields("holdingCost", "serviceTime", "next");
        var next = ReadNextProbabilities(fields?.Optional("next"), classNames, classCount);
        var holdingCost = fields?.Require("holdingCost")?.ReadAmount() ?? 0;
        var serviceTime = fields?.Require("serviceTime")?.ReadSeconds() ?? 1;
        return new JobClass(entry.Name, holdingCost, serviceTime, next);
    }

    /// <summary>Reads, for each class, the probability that a job joins it after service.</summary>
    private static double[] ReadNextProbabilities(Field? field, NameTable classNames, int classCount)
    {
        var probabilities = new double[classCount];
        if (field is null)
        {
            return probabilities;
        }

        foreach (var entry in classNames.DropRespelledKeys(field.ReadMap("a map from class to probability")))
        {
            var position = classNames.Resolve(entry.Name, entry);
            var probability = entry.ReadProbability();
            if (position is not null && probability is not null)
            {
                probabilities[position.Value] = probability.Value;
            }
        }

        var total = probabilities.Sum();
        if (total > 1 + SumTolerance)
        {
            field.AddError($"the probabilities must add up to 1 at most, but they add up to {total:G9}");

            // Otherwise the class might also be reported as one whose jobs never leave.
            Array.Clear(probabilities);
        }

        return probabilities;
    }
}
