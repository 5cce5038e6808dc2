using System.Text;
using k8s;
using k8s.Models;

namespace AdmissionControl.Tests.Chart;

/// <summary>The objects of a release, as rendered or as read from a cluster.</summary>
internal sealed record Manifests(List<IKubernetesObject<V1ObjectMeta>> Objects, List<string> CustomResources)
{
    public IEnumerable<V1PodTemplateSpec> Pods => Objects.Select(PodTemplateOf).OfType<V1PodTemplateSpec>();

    public V1PodTemplateSpec Server => Pods.Single(pod => pod.Spec.Containers[0].Name == "server");

    public IEnumerable<V1PodTemplateSpec> Replanners => Pods.Where(pod => pod.Spec.Containers[0].Name == "replanner");

    public IEnumerable<T> All<T>() => Objects.OfType<T>();

    /// <summary>The token that the chart made for a caller.</summary>
    public string TokenOf(string caller)
    {
        var secret = All<V1Secret>().Single(known => known.Name().EndsWith("-auth", StringComparison.Ordinal));
        return Encoding.UTF8.GetString(secret.Data[$"{caller}-token"]);
    }

    /// <summary>The files that a kubelet would put in a volume, by their paths.</summary>
    public Dictionary<string, byte[]> FilesIn(V1Volume volume)
    {
        if (volume.Secret is { } secret)
        {
            var data = All<V1Secret>().Single(known => known.Name() == secret.SecretName).Data;
            return secret.Items?.ToDictionary(item => item.Path, item => data[item.Key]) ?? data.ToDictionary();
        }

        if (volume.Projected is { } projected)
        {
            return projected.Sources.SelectMany(source => FilesInConfigMap(source.ConfigMap.Name)).ToDictionary();
        }

        return volume.ConfigMap is null ? [] : FilesInConfigMap(volume.ConfigMap.Name);
    }

    private static V1PodTemplateSpec? PodTemplateOf(IKubernetesObject<V1ObjectMeta> item) => item switch
    {
        V1StatefulSet set => set.Spec.Template,
        V1Deployment deployment => deployment.Spec.Template,
        _ => null,
    };

    private Dictionary<string, byte[]> FilesInConfigMap(string name)
    {
        var map = All<V1ConfigMap>().Single(known => known.Name() == name);
        return map.BinaryData?.ToDictionary() ?? map.Data.ToDictionary(file => file.Key, file => Encoding.UTF8.GetBytes(file.Value));
    }
}
