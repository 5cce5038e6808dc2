using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads and writes model files, which describe pools and their traffic in YAML or JSON.</summary>
public static class ModelFile
{
    /// <summary>The first version of the format. It is still written for a model that uses nothing newer.</summary>
    public const int Version = 1;

    /// <summary>The version that added pools with ends, classes, demands and units. It is the newest that this release reads.</summary>
    internal const int RoutingVersion = 2;

    public static ReadResult<Model> Read(SourceFile file)
    {
        var faults = new FaultList(file.Name);
        if (Document.Parse(file, faults) is not { } document)
        {
            return faults.ToResult<Model>(null);
        }

        if (PlanReader.LooksLikePlan(document.Root))
        {
            faults.AddFileError("this is a plan, where a model is needed");
            return faults.ToResult<Model>(null);
        }

        return faults.ToResult(ModelReader.Read(document.Root));
    }

    /// <summary>Writes the model as YAML that is laid out for editing. Each line of the header becomes a comment.</summary>
    public static byte[] Write(Model model, params string[] header)
    {
        var yaml = new YamlTreeWriter(header);
        ModelWriter.Write(model, yaml);
        return yaml.Finish();
    }
}
