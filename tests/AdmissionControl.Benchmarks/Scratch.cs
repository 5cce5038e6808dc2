namespace AdmissionControl.Benchmarks;

/// <summary>A temporary directory for one run. It is under TMPDIR, which must be on the disk that is to be measured.</summary>
internal sealed class Scratch : IDisposable
{
    private readonly DirectoryInfo _root = Directory.CreateTempSubdirectory("admission-benchmark-");

    public string this[string name] => Path.Combine(_root.FullName, name);

    public string NewDirectory() => _root.CreateSubdirectory(Path.GetRandomFileName()).FullName;

    public void Dispose() => _root.Delete(recursive: true);
}
