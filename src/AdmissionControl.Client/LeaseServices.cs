namespace AdmissionControl.Client;

/// <summary>The parts of a client that its leases use.</summary>
internal sealed record LeaseServices(Connection Connection, LeaseRenewer Renewer, LeaseModifier Modifier, BreakHandlers BreakHandlers);
