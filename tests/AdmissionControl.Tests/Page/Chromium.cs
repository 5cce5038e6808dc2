using PuppeteerSharp;

namespace AdmissionControl.Tests.Page;

/// <summary>One headless Chromium for all the tests of the status page. It starts when the first of them needs it.</summary>
[CollectionDefinition(nameof(Chromium))]
public sealed class Chromium : ICollectionFixture<Chromium>, IAsyncDisposable
{
    private IBrowser? _browser;

    public async ValueTask DisposeAsync()
    {
        if (_browser is not null)
        {
            await _browser.DisposeAsync();
        }
    }

    internal async Task<PageTab> OpenAsync(TestServer server)
    {
        _browser ??= await LaunchAsync();
        return await PageTab.OpenAsync(_browser, server.Caller.Http.BaseAddress!);
    }

    private static Task<IBrowser> LaunchAsync()
    {
        // It can resolve no name, so it reaches nothing but the test's own server. Puppeteer does not quote an argument with spaces.
        List<string> args = ["--disable-gpu", "--no-proxy-server", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\""];
        if (Environment.IsPrivilegedProcess)
        {
            // Its sandbox does not start as root.
            args.Add("--no-sandbox");
        }

        return Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Programs.Find("chromium"),
            Args = [.. args],
            Timeout = (int)Eventually.Timeout.TotalMilliseconds,
            DefaultViewport = new ViewPortOptions { Width = 1400, Height = 1000 },
        });
    }
}
