using System.Collections.Concurrent;
using PuppeteerSharp;

namespace AdmissionControl.Tests.Page;

/// <summary>The status page in a browser's tab. Disposing it fails the test if a script failed, or opened a dialog.</summary>
internal sealed class PageTab : IAsyncDisposable
{
    private static readonly int TimeoutMs = (int)Eventually.Timeout.TotalMilliseconds;

    private readonly ConcurrentQueue<string> _faults = [];

    private PageTab(IPage page)
    {
        Page = page;
        page.DefaultTimeout = TimeoutMs;
        page.DefaultNavigationTimeout = TimeoutMs;
        page.PageError += (_, error) => _faults.Enqueue(error.Message);
        page.Dialog += (_, opened) => _faults.Enqueue($"a dialog: {opened.Dialog.Message}");
        page.Request += (_, sent) => Requests.Enqueue(sent.Request.Url);
    }

    public IPage Page { get; }

    /// <summary>The address of every request so far.</summary>
    public ConcurrentQueue<string> Requests { get; } = [];

    public static async Task<PageTab> OpenAsync(IBrowser browser, Uri address)
    {
        var tab = new PageTab(await browser.NewPageAsync());
        await tab.Page.GoToAsync(address.AbsoluteUri);
        return tab;
    }

    public static string Node(string name) => $"#map .node[data-name=\"{name}\"]";

    public static string Arrow(string pool) => $"#map .arrow[data-name=\"{pool}\"]";

    /// <summary>Waits until such an element is in the document.</summary>
    public Task WaitForAsync(string selector) => WaitUntilAsync("selector => document.querySelector(selector) !== null", selector);

    public Task WaitForCountAsync(string selector, int count) =>
        WaitUntilAsync("(selector, count) => document.querySelectorAll(selector).length === count", selector, count);

    /// <summary>Waits until the element is visible and holds the text.</summary>
    public Task WaitForTextAsync(string selector, string text) => WaitUntilAsync(
        "(selector, text) => [...document.querySelectorAll(selector)].some(e => e.checkVisibility() && e.textContent.includes(text))",
        selector,
        text);

    public Task<bool> IsVisibleAsync(string selector) =>
        Page.EvaluateFunctionAsync<bool>("selector => document.querySelector(selector).checkVisibility()", selector);

    /// <summary>The value of a JavaScript expression for each element, which it knows as <c>e</c>.</summary>
    public Task<T[]> ReadAllAsync<T>(string selector, string expression) =>
        Page.EvaluateFunctionAsync<T[]>($"selector => [...document.querySelectorAll(selector)].map(e => {expression})", selector);

    public Task<string[]> TextsAsync(string selector) => ReadAllAsync<string>(selector, "e.textContent.trim()");

    public Task<string[]> NamesAsync(string selector) => ReadAllAsync<string>(selector, "e.dataset.name");

    /// <summary>Each row of a table, with a bar between the cells that have text.</summary>
    public Task<string[]> RowsAsync(string body) =>
        ReadAllAsync<string>($"{body} tr", "[...e.cells].map(cell => cell.textContent.trim()).filter(Boolean).join(' | ')");

    /// <summary>The middle of each element, in the window's pixels.</summary>
    public Task<ScreenPoint[]> PointsAsync(string selector) =>
        ReadAllAsync<ScreenPoint>(selector, "(box => ({x: box.x + box.width / 2, y: box.y + box.height / 2}))(e.getBoundingClientRect())");

    public async Task<ScreenPoint> PointAsync(string selector)
    {
        await WaitForAsync(selector);

        // A change of the page's layout is drawn on the map within two frames.
        await Page.EvaluateExpressionAsync("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))");
        return Assert.Single(await PointsAsync(selector));
    }

    /// <summary>Clicks with the mouse where the element is drawn.</summary>
    public async Task ClickOnMapAsync(string selector)
    {
        var point = await PointAsync(selector);
        await Page.Mouse.ClickAsync((decimal)point.X, (decimal)point.Y);
    }

    /// <summary>Replaces the text of a field, key by key.</summary>
    public async Task TypeAsync(string selector, string text)
    {
        await Page.EvaluateFunctionAsync("selector => document.querySelector(selector).select()", selector);
        await Page.TypeAsync(selector, text);
    }

    public async ValueTask DisposeAsync()
    {
        await Page.DisposeAsync();
        Assert.Empty(_faults);
    }

    private async Task WaitUntilAsync(string condition, params object[] args)
    {
        try
        {
            await Page.WaitForFunctionAsync(condition, new WaitForFunctionOptions { PollingInterval = 20, Timeout = TimeoutMs }, args);
        }
        catch (WaitTaskTimeoutException)
        {
            var text = await Page.EvaluateExpressionAsync<string>("document.body.innerText");
            Assert.Fail($"The page never showed {string.Join(' ', args)}. It says:\n{text}");
        }
    }
}
