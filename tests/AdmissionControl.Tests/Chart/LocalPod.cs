using k8s.Models;

namespace AdmissionControl.Tests.Chart;

/// <summary>
/// Stands in for a kubelet: it writes a pod's volumes under a directory, and runs its containers as processes. Only the roots of paths,
/// the addresses and the ports are changed. A later pod under the same directory finds the same data volume.
/// </summary>
internal sealed class LocalPod
{
    private readonly V1PodSpec _spec;
    private readonly string _root;

    private LocalPod(V1PodSpec spec, string root, string address)
    {
        _spec = spec;
        _root = root;
        Address = address;
    }

    public string Address { get; }

    public string[] Args => [.. _spec.Containers[0].Args.Select(Localise)];

    /// <summary>The content of the model or plan that the server's arguments name.</summary>
    public byte[] ModelFile => File.ReadAllBytes(Args[1].Split('=', 2)[1]);

    /// <summary>Mounts the volumes, and runs the init containers.</summary>
    public static async Task<LocalPod> CreateAsync(Manifests manifests, V1PodSpec spec, string root, string? address = null)
    {
        var pod = new LocalPod(spec, root, address ?? Daemon.NewAddress());
        pod.MountVolumes(manifests);
        (await pod.RunInitContainerAsync())?.Succeeded();
        return pod;
    }

    /// <returns>Null if the pod has none.</returns>
    public async Task<CommandRun?> RunInitContainerAsync()
    {
        if (_spec.InitContainers?.Single() is not { } container)
        {
            return null;
        }

        return await Programs.RunAsync(container.Command[0], [.. container.Command.Skip(1), .. container.Args.Select(Localise)]);
    }

    /// <summary>The container's variables. The only one that has no value of its own is the pod's address.</summary>
    public Dictionary<string, string> GetVariables() =>
        _spec.Containers[0].Env.ToDictionary(variable => variable.Name, variable => variable.Value ?? Address);

    public Task<ServerProcess> StartServerAsync() => ServerProcess.StartExactlyAsync(GetVariables(), Args);

    public string Localise(string text) => text
        .Replace("50051", "20051")
        .Replace("8080", "28080")
        .Replace("0.0.0.0", Address)
        .Replace("$(POD_IP)", Address)
        .Replace("/etc/admission/", $"{_root}/etc/admission/")
        .Replace("=/data", $"={_root}/data");

    private void MountVolumes(Manifests manifests)
    {
        if (Directory.Exists($"{_root}/etc"))
        {
            Directory.Delete($"{_root}/etc", recursive: true);
        }

        var containers = _spec.Containers.Concat(_spec.InitContainers ?? []);
        foreach (var mount in containers.SelectMany(container => container.VolumeMounts))
        {
            var directory = Directory.CreateDirectory(_root + mount.MountPath);

            // The data volume comes from the StatefulSet's claim template, and is not in this list.
            var volume = _spec.Volumes.SingleOrDefault(known => known.Name == mount.Name) ?? new V1Volume();
            foreach (var (path, bytes) in manifests.FilesIn(volume))
            {
                File.WriteAllBytes(Path.Combine(directory.FullName, path), bytes);
            }
        }
    }
}
