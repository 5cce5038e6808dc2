namespace AdmissionControl.Formats;

/// <summary>What a row below a header is.</summary>
internal enum RowKind
{
    Data,
    Comment,
    Total,

    /// <summary>One cell of text, such as a footer or the name of a section.</summary>
    Remark,

    /// <summary>A row with a dash or the like in place of an end.</summary>
    Placeholder,
}
