namespace AdmissionControl.Benchmarks;

/// <summary>A decision or a release, before it is put in any server's format.</summary>
/// <param name="RequestType">The position in the model of the type to decide, or null for a release.</param>
/// <param name="Id">The id of the request, or of the lease to release.</param>
internal readonly record struct Operation(int? RequestType, Guid Id);
