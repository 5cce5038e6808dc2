namespace AdmissionControl.Formats;

/// <summary>One value of a table, trimmed.</summary>
/// <param name="IsNumber">Whether a workbook stores it as a number. Its point is then surely the decimal mark.</param>
internal readonly record struct Cell(int Line, string Text, bool IsNumber = false);
