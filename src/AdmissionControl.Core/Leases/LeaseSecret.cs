using System.Runtime.InteropServices;

namespace AdmissionControl.Core;

/// <summary>The 96 random bits of a <see cref="LeaseId"/>. The ledger is deterministic, so its caller draws them.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
public readonly record struct LeaseSecret(ulong High, uint Low);
