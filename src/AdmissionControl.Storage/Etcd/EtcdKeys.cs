using Etcdserverpb;
using Google.Protobuf;

namespace AdmissionControl.Storage;

/// <summary>The names of our keys in etcd, in format version 1, and shorthands for the requests that use them.</summary>
/// <remarks>etcd's keys are flat. A "folder" here is a key prefix that ends in a slash.</remarks>
internal sealed class EtcdKeys(string prefix)
{
    public const int Version = 1;

    /// <summary>The revision that etcd gives in a comparison to a key that does not exist.</summary>
    public const long NoRevision = 0;

    private readonly string _root = prefix.EndsWith('/') ? prefix : $"{prefix}/";

    /// <summary>Holds the format <see cref="Version"/>.</summary>
    public string VersionKey => $"{_root}version";

    /// <summary>Holds the secret with which replicas sign a caller's identity for each other.</summary>
    public string SecretKey => $"{_root}secret";

    /// <summary>Holds everything in a <see cref="ClusterView"/>. All of it is small, and is read in one request.</summary>
    public string StateFolder => $"{_root}state/";

    /// <summary>Holds the keys that are attached to a session, and so are deleted when it ends.</summary>
    public string LiveFolder => $"{StateFolder}live/";

    /// <summary>Holds a <see cref="Replica"/> for each replica, attached to that replica's session.</summary>
    public string ReplicasFolder => $"{LiveFolder}replicas/";

    /// <summary>
    /// Holds an empty key for each domain that has a leader, attached to the leader's session. The key's revision is the
    /// <see cref="Leader.Fence"/>.
    /// </summary>
    public string LeadersFolder => $"{LiveFolder}leaders/";

    /// <summary>Holds a <see cref="JournalHead"/> for each domain.</summary>
    public string HeadsFolder => $"{StateFolder}heads/";

    public static ByteString Bytes(string text) => ByteString.CopyFromUtf8(text);

    /// <summary>The first key after all those in a folder. The character after the slash is "0".</summary>
    public static ByteString EndOfFolder(string folder) => Bytes($"{folder[..^1]}0");

    public static RangeRequest RangeOfKey(string key) => new() { Key = Bytes(key) };

    public static RangeRequest RangeOfFolder(string folder) => new() { Key = Bytes(folder), RangeEnd = EndOfFolder(folder) };

    /// <param name="lease">The etcd lease to attach the key to, or zero for a key that stays until it is deleted.</param>
    public static RequestOp Put(string key, ByteString value, long lease = 0) =>
        new() { RequestPut = new PutRequest { Key = Bytes(key), Value = value, Lease = lease } };

    public static RequestOp Get(string key) => new() { RequestRange = RangeOfKey(key) };

    public static RequestOp Delete(string key) => new() { RequestDeleteRange = new DeleteRangeRequest { Key = Bytes(key) } };

    /// <summary>Deletes the keys from <paramref name="start"/> up to but not including <paramref name="end"/>.</summary>
    public static RequestOp DeleteRange(string start, string end) =>
        new() { RequestDeleteRange = new DeleteRangeRequest { Key = Bytes(start), RangeEnd = Bytes(end) } };

    /// <summary>The condition that a key was last written at this revision or, with <see cref="NoRevision"/>, does not exist.</summary>
    public static Compare HasModRevision(string key, long revision) =>
        new() { Key = Bytes(key), Target = Compare.Types.CompareTarget.Mod, ModRevision = revision };

    /// <summary>The condition that a key is attached to this etcd lease.</summary>
    public static Compare HasLease(string key, long lease) =>
        new() { Key = Bytes(key), Target = Compare.Types.CompareTarget.Lease, Lease = lease };

    public string LeaderKey(string domain) => LeadersFolder + domain;

    public string HeadKey(string domain) => HeadsFolder + domain;

    public string JournalFolder(string domain) => $"{_root}journal/{domain}/";

    /// <summary>Holds the keys of one entry. The number is padded with zeros, so that the keys sort in the entries' order.</summary>
    public string EntryFolder(string domain, long number) => $"{JournalFolder(domain)}{number:D19}/";
}
