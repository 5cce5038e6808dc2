using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace AdmissionControl.Formats;

/// <summary>
/// Writes JSON with one line for each pool, pattern and ranking entry, so that a plan can be read, edited and compared line by line.
/// <see cref="Utf8JsonWriter"/> cannot do this, because it indents either everything or nothing.
/// </summary>
internal sealed class JsonTreeWriter : ITreeWriter
{
    private const int SpacesPerLevel = 2;

    private readonly StringBuilder _text = new();

    // For each open map or list, whether it is written on one line.
    private readonly Stack<bool> _openContainers = new();

    // Whether the innermost open map or list has no item yet.
    private bool _isContainerEmpty = true;

    public void BeginMap(string? key, bool oneLine = false) => BeginContainer(key, '{', oneLine);

    public void EndMap() => EndContainer('}');

    public void BeginList(string key) => BeginContainer(key, '[', oneLine: false);

    public void EndList() => EndContainer(']');

    public void Write(string key, long value)
    {
        BeginItem(key);
        _text.Append(CultureInfo.InvariantCulture, $"{value}");
    }

    public void Write(string key, double value)
    {
        BeginItem(key);

        // Adding zero turns -0 into 0.
        _text.Append(CultureInfo.InvariantCulture, $"{value + 0.0}");
    }

    public void Write(string key, IEnumerable<double> values)
    {
        BeginItem(key);
        _text.Append('[').AppendJoin(", ", values).Append(']');
    }

    public void Write(string key, bool value)
    {
        BeginItem(key);
        _text.Append(value ? "true" : "false");
    }

    public void Write(string key, string value)
    {
        BeginItem(key);
        _text.Append(Quote(value));
    }

    public void Write(string key, IEnumerable<string> values)
    {
        BeginItem(key);
        _text.Append('[').AppendJoin(", ", values.Select(Quote)).Append(']');
    }

    public byte[] ToBytes() => Encoding.UTF8.GetBytes($"{_text}\n");

    private static string Quote(string text) => $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private void BeginContainer(string? key, char bracket, bool oneLine)
    {
        BeginItem(key);
        _text.Append(bracket);

        _openContainers.TryPeek(out var isParentOneLine);
        _openContainers.Push(oneLine || isParentOneLine);
        _isContainerEmpty = true;
    }

    private void EndContainer(char bracket)
    {
        var isOneLine = _openContainers.Pop();
        if (!isOneLine && !_isContainerEmpty)
        {
            StartNewLine();
        }

        _text.Append(bracket);
        _isContainerEmpty = false;
    }

    /// <summary>Writes what comes before a value: the separator, the line break and the key, as each is needed.</summary>
    private void BeginItem(string? key)
    {
        if (_openContainers.TryPeek(out var isOneLine))
        {
            if (!_isContainerEmpty)
            {
                _text.Append(isOneLine ? ", " : ",");
            }

            if (!isOneLine)
            {
                StartNewLine();
            }
        }

        _isContainerEmpty = false;
        if (key is not null)
        {
            _text.Append(Quote(key)).Append(": ");
        }
    }

    private void StartNewLine() => _text.Append('\n').Append(' ', SpacesPerLevel * _openContainers.Count);
}
