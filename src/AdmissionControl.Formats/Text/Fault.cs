using System.Text;

namespace AdmissionControl.Formats;

/// <summary>An error or a warning about a file.</summary>
/// <param name="Line">The line number, counted from 1, or 0 if the fault concerns the whole file.</param>
/// <param name="Key">The path of the value, such as <c>pools.left.capacity</c>, or the name of a column. It may be empty.</param>
/// <param name="IsWarning">Whether the file can be used in spite of this fault.</param>
public sealed record Fault(string File, int Line, string Key, string Message, bool IsWarning = false)
{
    /// <summary>Formats the fault as <c>file:line: warning: key: message</c>, without the parts that do not apply.</summary>
    public override string ToString()
    {
        var text = new StringBuilder(File);
        if (Line > 0)
        {
            text.Append(':').Append(Line);
        }

        text.Append(": ");
        if (IsWarning)
        {
            text.Append("warning: ");
        }

        if (Key.Length > 0)
        {
            text.Append(Key).Append(": ");
        }

        text.Append(Message);
        return SafeText.Escape(text.ToString());
    }
}
