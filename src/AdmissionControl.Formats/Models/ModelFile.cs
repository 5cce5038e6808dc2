using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads and writes model files, which describe pools and request types in YAML or JSON.</summary>
public static class ModelFile
{
    /// <summary>The version of the format that this release writes, and the newest that it reads.</summary>
    public const int Version = 1;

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
