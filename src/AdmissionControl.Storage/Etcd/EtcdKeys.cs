using Etcdserverpb;
using Google.Protobuf;

namespace AdmissionControl.Storage;

/// <summary>The layout of our keys, in format version 1. All that is under state/ is small, and is read in one request.</summary>
internal sealed class EtcdKeys(string prefix)
{
    public const int Version = 1;

    private readonly string _root = prefix.EndsWith('/') ? prefix : $"{prefix}/";

    public string Format => $"{_root}version";

    /// <summary>With it, replicas vouch for callers to each other.</summary>
    public string Secret => $"{_root}secret";

    public string State => $"{_root}state/";

    public string Live => $"{State}live/";

    /// <summary>Each is on its replica's etcd lease.</summary>
    public string Replicas => $"{Live}replicas/";

    /// <summary>Each is on its leader's etcd lease. Its revision is the fence of a term.</summary>
    public string Leaders => $"{Live}leaders/";

    /// <summary>Each holds the number of a journal's last entry, and of the first that is needed.</summary>
    public string Heads => $"{State}heads/";

    public static ByteString Bytes(string text) => ByteString.CopyFromUtf8(text);

    /// <summary>The first key after all that start with this, which ends in a slash.</summary>
    public static ByteString EndOf(string folder) => Bytes($"{folder[..^1]}0");

    public static RequestOp Put(string key, ByteString value, long lease = 0) =>
        new() { RequestPut = new PutRequest { Key = Bytes(key), Value = value, Lease = lease } };

    public static RequestOp Get(string key) => new() { RequestRange = new RangeRequest { Key = Bytes(key) } };

    /// <summary>Revision 0 means that there is no such key.</summary>
    public static Compare ChangedAt(string key, long revision) =>
        new() { Key = Bytes(key), Target = Compare.Types.CompareTarget.Mod, ModRevision = revision };

    public static Compare OnLease(string key, long lease) =>
        new() { Key = Bytes(key), Target = Compare.Types.CompareTarget.Lease, Lease = lease };

    public string Journal(string domain) => $"{_root}journal/{domain}/";

    public string Entry(string domain, long number) => $"{Journal(domain)}{number:D19}/";
}
