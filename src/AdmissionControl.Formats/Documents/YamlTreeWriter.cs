using System.Globalization;
using System.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace AdmissionControl.Formats;

/// <summary>Writes one YAML document, and never wraps a long line.</summary>
internal sealed class YamlTreeWriter : ITreeWriter
{
    private readonly StringBuilder _text = new();
    private readonly Emitter _emitter;

    /// <param name="header">Lines to write as comments above the document.</param>
    public YamlTreeWriter(string[] header)
    {
        foreach (var line in header)
        {
            _text.Append("# ").Append(SafeText.Escape(line)).Append('\n');
        }

        var settings = EmitterSettings.Default.WithNewLine("\n").WithBestWidth(int.MaxValue);
        _emitter = new Emitter(new StringWriter(_text), settings);
        _emitter.Emit(new StreamStart());
        _emitter.Emit(new DocumentStart());
    }

    public void BeginMap(string? key, bool oneLine = false)
    {
        if (key is not null)
        {
            WriteKey(key);
        }

        var style = oneLine ? MappingStyle.Flow : MappingStyle.Block;
        _emitter.Emit(new MappingStart(anchor: default, tag: default, isImplicit: true, style));
    }

    public void EndMap() => _emitter.Emit(new MappingEnd());

    public void BeginList(string key)
    {
        WriteKey(key);
        _emitter.Emit(new SequenceStart(anchor: default, tag: default, isImplicit: true, SequenceStyle.Block));
    }

    public void EndList() => _emitter.Emit(new SequenceEnd());

    public void Write(string key, bool value)
    {
        WriteKey(key);
        _emitter.Emit(new Scalar(value ? "true" : "false"));
    }

    public void Write(string key, string value)
    {
        WriteKey(key);
        WriteText(value);
    }

    public void Write(string key, IEnumerable<string> values)
    {
        WriteKey(key);
        _emitter.Emit(new SequenceStart(anchor: default, tag: default, isImplicit: true, SequenceStyle.Flow));
        foreach (var value in values)
        {
            WriteText(value);
        }

        _emitter.Emit(new SequenceEnd());
    }

    public void Write(string key, long value)
    {
        WriteKey(key);
        _emitter.Emit(new Scalar(value.ToString(CultureInfo.InvariantCulture)));
    }

    public void Write(string key, double value)
    {
        WriteKey(key);
        WriteNumber(value);
    }

    public void Write(string key, IEnumerable<double> values)
    {
        WriteKey(key);
        _emitter.Emit(new SequenceStart(anchor: default, tag: default, isImplicit: true, SequenceStyle.Flow));
        foreach (var value in values)
        {
            WriteNumber(value);
        }

        _emitter.Emit(new SequenceEnd());
    }

    /// <summary>Ends the document and returns it as UTF-8. Nothing can be written afterwards.</summary>
    public byte[] Finish()
    {
        _emitter.Emit(new DocumentEnd(isImplicit: true));
        _emitter.Emit(new StreamEnd());
        return Encoding.UTF8.GetBytes(_text.ToString());
    }

    private void WriteNumber(double value) => _emitter.Emit(new Scalar(value.ToString(CultureInfo.InvariantCulture)));

    /// <summary>Quotes the merge key, and a key such as ::1, whose colon the parser would join to a map on the line before.</summary>
    private void WriteKey(string key) => WriteScalar(key, needsQuotes: key.StartsWith(':') || key == YamlMerge.Key);

    /// <summary>Quotes the text that YAML would otherwise read as nothing, a number or a truth value, such as a node named null.</summary>
    private void WriteText(string text)
    {
        var isKeyword = text is "" or "~" || text.Equals("null", StringComparison.OrdinalIgnoreCase) || bool.TryParse(text, out _);
        WriteScalar(text, needsQuotes: isKeyword || Numbers.Parse(text) is not null);
    }

    private void WriteScalar(string text, bool needsQuotes)
    {
        // Only double quotes can escape a line break, so any other style could change such a name.
        var needsEscapes = SafeText.Escape(text) != text;

        // YamlDotNet's parser takes a word that starts with * for an alias, even in the middle of a name.
        var looksLikeAlias = text.Contains(" *", StringComparison.Ordinal);
        var style = needsQuotes || needsEscapes || looksLikeAlias ? ScalarStyle.DoubleQuoted : ScalarStyle.Any;
        _emitter.Emit(new Scalar(anchor: default, tag: default, text, style, isPlainImplicit: true, isQuotedImplicit: true));
    }
}
