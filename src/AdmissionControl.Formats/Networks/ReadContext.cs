namespace AdmissionControl.Formats;

/// <summary>What a reader of a network or demand file is told, and where it reports.</summary>
internal sealed record ReadContext(TableOptions Options, FaultList Faults, ImportNotes Notes);
