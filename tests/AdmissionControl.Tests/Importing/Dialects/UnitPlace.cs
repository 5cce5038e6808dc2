namespace AdmissionControl.Tests.Importing.Dialects;

/// <summary>Where a table states the unit of a column of speeds.</summary>
internal enum UnitPlace
{
    Cell,
    Heading,
    UnitColumn,
    RowOfUnits,
    Title,
    Flag,
}
