namespace AdmissionControl.Formats;

/// <summary>Writes nested maps as YAML or as JSON, so that one piece of code can lay out a model for both.</summary>
internal interface ITreeWriter
{
    /// <param name="key">Null for the root and for an item of a list.</param>
    /// <param name="oneLine">Whether to keep the map, and everything in it, on one line.</param>
    void BeginMap(string? key, bool oneLine = false);

    void EndMap();

    /// <summary>Begins a list of maps.</summary>
    void BeginList(string key);

    void EndList();

    void Write(string key, bool value);

    void Write(string key, string value);

    void Write(string key, IEnumerable<string> values);

    void Write(string key, long value);

    void Write(string key, double value);

    void Write(string key, IEnumerable<double> values);
}
