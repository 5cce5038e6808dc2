using AdmissionControl.Storage;

namespace AdmissionControl.Tests.Replicas;

/// <summary>How a replica logs in to etcd.</summary>
[Collection(nameof(Etcd))]
public sealed class LoginTests : ReplicaTestBase
{
    private const int Domains = 50;

    private volatile string _password = EtcdAuthentication.Password;

    [Fact]
    public async Task Many_domains_share_one_login_when_their_token_is_refused()
    {
        Members = Etcd.Start(flags: EtcdAuthentication.ShortLivedTokens(Files, seconds: 600));
        await Members.EnableAuthenticationAsync();
        using var cluster = Members.Join(WithLogin);
        var stores = Enumerable.Range(0, Domains).Select(domain => new EtcdStore(cluster, $"d{domain}")).ToList();
        Assert.All(stores, store => Assert.True(store.TryLead()));

        await InvalidateTokensAsync();
        var before = await Members.CountLoginsAsync();
        await InvalidateTokensAsync();
        using var together = new Barrier(Domains);
        await Task.WhenAll(stores.Select(store => RunOnOwnThread(() =>
        {
            together.SignalAndWait();
            store.Append(new Entry(1, 1, new byte[] { 1 }));
        })));

        // etcdctl logs in too, and on a slow machine so does a call that has timed out.
        Assert.InRange(await Members.CountLoginsAsync() - before, 2, 8);
    }

    [Fact]
    public async Task A_password_that_stops_working_is_tried_with_backoff_and_does_not_end_the_session()
    {
        Members = Etcd.Start(flags: EtcdAuthentication.ShortLivedTokens(Files, seconds: 600));
        await Members.EnableAuthenticationAsync();
        using var cluster = Members.Join(options => WithLogin(options) with { SessionSeconds = 6 });
        var session = cluster.Id;
        _password = "wrong";
        await InvalidateTokensAsync();
        await Eventually.TrueAsync(() => cluster.Trouble?.Contains("authentication failed") is true);

        // This lease is younger than the session and as long, so once it has expired the session must have been renewed.
        var marker = (await Members.EtcdctlAsync([.. EtcdAuthentication.AsRoot, "lease", "grant", "7"])).Split(' ')[1];
        await Members.EtcdctlAsync([.. EtcdAuthentication.AsRoot, "put", "--lease", marker, "marker", "there"]);
        var before = await Members.CountLoginsAsync();
        using var root = Members.Join(options => options with { Login = () => ("root", "root") });
        await Eventually.TrueAsync(() => root.Connection.Range(new() { Key = EtcdKeys.Bytes("marker") }).Count == 0);
        Assert.True(cluster.IsLive);
        Assert.InRange(await Members.CountLoginsAsync() - before, 2, 12);

        _password = EtcdAuthentication.Password;
        await Eventually.TrueAsync(() => cluster.Trouble is null);
        Assert.Equal(session, cluster.Id);
    }

    [Fact]
    public async Task Authentication_can_be_turned_on_and_off_under_a_replica_that_has_a_user()
    {
        var server = await StartLeaderAsync(etcd: WithLogin);
        await server.Caller.DecideAsync();
        await Members.EnableAuthenticationAsync();
        await server.Caller.DecideAsync();
        await Members.EtcdctlAsync([.. EtcdAuthentication.AsRoot, "auth", "disable"]);
        await server.Caller.DecideAsync();

        Assert.Equal(3, await LiveLeasesAsync(server));
        Assert.Contains("admission_terms_total{domain=\"default\"} 1\n", await server.Caller.GetAsync("/metrics"));
    }

    [Fact]
    public async Task A_token_from_before_a_restore_is_replaced()
    {
        // The default kind of token names a place in etcd's log, and a restored etcd waits for its new log to get there.
        await Members.EnableAuthenticationAsync();
        var server = await StartLeaderAsync(etcd: WithLogin);
        await Members.SaveSnapshotAsync(Files["snapshot.db"], EtcdAuthentication.AsRoot);
        await Members.RestoreSnapshotAsync(Files["snapshot.db"]);
        Assert.True((await Eventually.AnswerAsync(() => server.Caller.DecideAsync())).Admitted);
    }

    private static Task RunOnOwnThread(Action work) =>
        Task.Factory.StartNew(work, Eventually.Cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private EtcdOptions WithLogin(EtcdOptions options) => options with { Login = () => (EtcdAuthentication.User, _password) };

    /// <summary>Any change to the users or roles makes etcd refuse the JWT tokens that it gave out before, as expiry does.</summary>
    private Task<string> InvalidateTokensAsync() =>
        Members.EtcdctlAsync([.. EtcdAuthentication.AsRoot, "role", "add", Guid.NewGuid().ToString("N")]);
}
