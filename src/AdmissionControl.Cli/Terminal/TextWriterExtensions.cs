namespace AdmissionControl.Cli;

/// <summary>Writes the lines that the views produce.</summary>
internal static class TextWriterExtensions
{
    public static void WriteLines(this TextWriter writer, IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            writer.WriteLine(line);
        }
    }
}
