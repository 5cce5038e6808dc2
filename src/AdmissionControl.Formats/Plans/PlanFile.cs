using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads and writes plan files. A plan is JSON that holds a model, and the ranking and prices that decide.</summary>
public static class PlanFile
{
    /// <summary>The first version of the format. It is still written for a plan that uses nothing newer.</summary>
    public const int Version = 1;

    /// <summary>The version that added price curves and models of version 2. It is the newest that this release reads.</summary>
    internal const int RoutingVersion = 2;

    public static ReadResult<Plan> Read(SourceFile file)
    {
        var faults = new FaultList(file.Name);
        if (Document.Parse(file, faults) is not { } document)
        {
            return faults.ToResult<Plan>(null);
        }

        if (!PlanReader.LooksLikePlan(document.Root) && HasPools(document.Root))
        {
            faults.AddFileError("this is a model, where a plan is needed; make one with \"admission plan MODEL -o PLAN\"");
            return faults.ToResult<Plan>(null);
        }

        return faults.ToResult(PlanReader.Read(document));
    }

    /// <summary>Reads a file that may be either a plan or a model.</summary>
    public static ReadResult<ModelOrPlan> ReadEither(SourceFile file)
    {
        var faults = new FaultList(file.Name);
        if (Document.Parse(file, faults) is not { } document)
        {
            return faults.ToResult<ModelOrPlan>(null);
        }

        return faults.ToResult(ReadModelOrPlan(document, faults));
    }

    /// <summary>Writes the plan as JSON. The same plan always gives the same bytes.</summary>
    public static byte[] Write(Plan plan)
    {
        var json = new JsonTreeWriter();
        PlanWriter.Write(plan, json);
        return json.ToBytes();
    }

    private static ModelOrPlan? ReadModelOrPlan(Document document, FaultList faults)
    {
        if (PlanReader.LooksLikePlan(document.Root))
        {
            if (PlanReader.Read(document) is not { } plan)
            {
                return null;
            }

            return new ModelOrPlan(plan.Model, plan);
        }

        if (LooksLikeBanditFile(document.Root))
        {
            faults.AddFileError("this is a bandit file, not a model or plan; give it to \"admission bandit\"");
            return null;
        }

        if (ModelReader.Read(document.Root) is not { } model)
        {
            return null;
        }

        return new ModelOrPlan(model, Plan: null);
    }

    private static bool LooksLikeBanditFile(Field root)
    {
        var hasBanditKey = root.Find("competitors") is not null || root.Find("queue") is not null;
        return hasBanditKey && !HasPools(root);
    }

    private static bool HasPools(Field root) => root.Find("pools") is not null;
}
