using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;

namespace AdmissionControl.Tests.Chart;

/// <summary>Runs the commands that Helm prints. Only kubectl's port-forward and exec, which need a kubelet, have stand-ins.</summary>
[Collection(nameof(KubernetesCluster))]
public sealed class NotesTests(KubernetesCluster cluster)
{
    [Theory]
    [InlineData("auth.insecure=false")]
    [InlineData("auth.insecure=true")]
    public async Task The_notes_work_with_a_certificate_that_has_only_the_name_of_the_Service(string values)
    {
        Programs.Find("curl");
        var unshare = await Programs.RunAsync("unshare", ["--map-root-user", "--mount", "true"]);
        Assert.SkipUnless(unshare.Status == 0, $"needs a mount namespace: {unshare.Error}");
        using var release = await cluster.NewReleaseAsync();
        var host = $"{Release.Name}.{release.Namespace}.svc";
        await CreateTlsSecretAsync(release, host);
        var notes = await release.InstallAsync(
            Helm.Chart, release.GiveModel(ChartModels.Small), "--set=tls.secret=certificate", "--set", values);
        await release.MakeServerReadyAsync("admission:0.1.0");
        var pod = await release.MountServerAsync();
        using var server = await pod.StartServerAsync();

        var commands = notes.Split('\n').Where(line => line.StartsWith("  ", StringComparison.Ordinal));
        var output = await RunAsync(release, pod, host, string.Join('\n', commands));

        // The model's pool is in the JSON that curl fetched, and in the table that the command drew.
        Assert.Contains("\"backbone\"", output);
        Assert.Matches(@"\sbackbone\s", output);

        var options = Regex.Match(notes, @"in your hosts file, and use (.*)\.$", RegexOptions.Multiline).Groups[1].Value;
        var token = commands.SingleOrDefault(line => line.Contains("export ADMISSION_TOKEN"));
        Assert.Matches(@"\sbackbone\s", await RunAsync(release, pod, host, $"{token}\nwith_hosts admission status {options}"));
    }

    /// <summary>
    /// The server is already at the address that stands for the forwarded ports. A command that is run in the pod gets a hosts file of its
    /// own, in a mount namespace, in place of the cluster's DNS.
    /// </summary>
    private static async Task<string> RunAsync(Release release, LocalPod pod, string host, string commands)
    {
        release.Files.Write("hosts", $"{pod.Address} {host}\n");
        release.Files.Write("admission", $"#!/bin/sh\nexec dotnet '{AppContext.BaseDirectory}/admission.dll' \"$@\"\n");
        var script = $$"""
            cd '{{release.Files.Root}}'
            chmod +x admission
            PATH="$PWD:$PATH"
            with_hosts() {
              unshare --map-root-user --mount sh -c 'mount --bind hosts /etc/hosts && exec "$@"' sh "$@"
            }
            kubectl() {
              case $3 in
                port-forward) ;;
                exec)
                  while [ "$1" != -- ]; do shift; done
                  shift
                  with_hosts env -u ADMISSION_TOKEN "$@" ;;
                *) command kubectl "$@" ;;
              esac
            }
            {{pod.Localise(commands.Replace("127.0.0.1", "$(POD_IP)"))}}
            """;
        return (await release.RunAsync(["sh", "-ec", script])).Succeeded().Out;
    }

    private static async Task CreateTlsSecretAsync(Release release, string host)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=admission", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(host);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));

        var certificateFile = release.Files.Write("tls.crt", certificate.ExportCertificatePem());
        var keyFile = release.Files.Write("tls.key", key.ExportPkcs8PrivateKeyPem());
        await release.KubectlAsync("create", "secret", "generic", "certificate",
            $"--from-file={certificateFile}", $"--from-file={keyFile}", $"--from-file=ca.crt={certificateFile}");
    }
}
