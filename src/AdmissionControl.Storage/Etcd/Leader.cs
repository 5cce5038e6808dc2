namespace AdmissionControl.Storage;

/// <summary>The holder of a domain's leader key.</summary>
/// <param name="Replica">The replica's id, which is the id of its etcd lease.</param>
/// <param name="Fence">
/// The etcd revision at which it wrote the leader key. This is the fencing token of its term: each of its writes is conditional
/// on the key still having this revision.
/// </param>
public readonly record struct Leader(long Replica, long Fence);
