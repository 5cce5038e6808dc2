using System.IO.Compression;
using System.Text;

namespace AdmissionControl.Storage;

/// <summary>Exports the journals of all domains to one ZIP file, and restores them from it.</summary>
/// <remarks>
/// The ZIP file holds "version" and, for each domain, "domains/NAME". That file is a single journal entry with all of the domain's
/// state, so a domain is restored whole or not at all.
/// </remarks>
public static class Archive
{
    private const int Version = 1;
    private const int MaxVersionFileBytes = 9;
    private const string VersionFile = "version";
    private const string DomainsFolder = "domains/";

    /// <summary>Writes every domain whose journal is not empty.</summary>
    /// <returns>The number of live leases in each domain.</returns>
    public static Dictionary<string, int> Export(IStorage storage, Stream output)
    {
        using var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        AddFile(zip, VersionFile, Encoding.ASCII.GetBytes($"{Version}\n"));

        Dictionary<string, int> liveLeases = [];
        foreach (var domain in storage.Domains.Order(StringComparer.Ordinal))
        {
            using var store = storage.Open(domain);
            var image = JournalImage.Read(store);
            if (image.LastNumber > 0)
            {
                AddFile(zip, DomainsFolder + domain, image.ToEntry().Bytes.Span);
                liveLeases[domain] = image.CountLiveLeases();
            }
        }

        return liveLeases;
    }

    /// <summary>
    /// Restores an archive into empty journals. It checks the whole archive and every journal before it writes anything, and it can
    /// be run again after a failure.
    /// </summary>
    /// <param name="name">What to call the archive in messages.</param>
    /// <returns>The number of live leases in each domain.</returns>
    /// <exception cref="InvalidDataException">The input is not one of our archives.</exception>
    public static Dictionary<string, int> Restore(Stream input, string name, IStorage storage)
    {
        using var zip = new ZipArchive(input, ZipArchiveMode.Read, leaveOpen: true);
        CheckVersion(zip, name);
        var files = zip.Entries.Where(IsDomainFile).ToList();

        Dictionary<string, int> liveLeases = [];
        foreach (var file in files)
        {
            var entry = ReadEntry(file);
            var image = new JournalImage($"{name}: {file.FullName}");
            image.Apply(entry);
            liveLeases[file.Name] = image.CountLiveLeases();
            CheckDestination(storage, file.Name, entry);
        }

        foreach (var file in files)
        {
            RestoreDomain(storage, file);
        }

        return liveLeases;
    }

    private static void CheckVersion(ZipArchive zip, string name)
    {
        var file = zip.GetEntry(VersionFile);
        if (file is null || file.Length > MaxVersionFileBytes || !int.TryParse(ReadFile(file), provider: null, out var version))
        {
            throw new InvalidDataException("it names no version");
        }

        if (version > Version)
        {
            throw UnreadableStoreException.Newer(name, version, Version);
        }
    }

    private static bool IsDomainFile(ZipArchiveEntry file) => file.FullName == DomainsFolder + file.Name && DomainNames.IsValid(file.Name);

    /// <summary>The domain's journal must be empty, or hold only this same entry from an earlier try.</summary>
    private static void CheckDestination(IStorage storage, string domain, Entry entry)
    {
        using var store = storage.Open(domain);
        if (store.Read().Any(stored => !stored.Bytes.Span.SequenceEqual(entry.Bytes.Span)))
        {
            throw new StoreException($"{store.Name} is not empty, and nothing was restored. Restore into a new directory or prefix.");
        }
    }

    private static void RestoreDomain(IStorage storage, ZipArchiveEntry file)
    {
        using var store = storage.Open(file.Name);
        if (store is EtcdStore etcdStore && !etcdStore.TryLead())
        {
            throw new StoreException($"{store.Name} is in use by a server. Stop it first.");
        }

        if (!store.Read().Any())
        {
            store.Append(ReadEntry(file));
        }
    }

    private static void AddFile(ZipArchive zip, string name, ReadOnlySpan<byte> bytes)
    {
        using var content = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
        content.Write(bytes);
    }

    private static Entry ReadEntry(ZipArchiveEntry file) => new(Number: 1, KeepFrom: 1, ReadFile(file));

    private static byte[] ReadFile(ZipArchiveEntry file)
    {
        if (file.Length > Array.MaxLength)
        {
            throw new InvalidDataException("a part of it is too large");
        }

        var bytes = new byte[file.Length];
        using var content = file.Open();
        content.ReadExactly(bytes);
        return bytes;
    }
}
