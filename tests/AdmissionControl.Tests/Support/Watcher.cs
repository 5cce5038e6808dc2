using System.Text.Json.Nodes;
using Admission.V1;
using Grpc.Core;

namespace AdmissionControl.Tests;

/// <summary>One WatchLeases stream, over gRPC or HTTP. It reads only when it is asked to.</summary>
internal sealed class Watcher(IDisposable call, Func<CancellationToken, Task<WatchLeasesResponse>> read) : IDisposable
{
    /// <summary>The token of the last message that was read.</summary>
    public string Token { get; private set; } = "";

    public static Watcher Open(Caller caller, WatchLeasesRequest? request = null, bool overHttp = false)
    {
        request ??= new WatchLeasesRequest();
        if (overHttp)
        {
            return OpenOverHttp(caller, request);
        }

        var call = caller.Admission.WatchLeases(request);
        return new Watcher(call, async cancel =>
        {
            Assert.True(await call.ResponseStream.MoveNext(cancel), "The watch ended without an error.");
            return call.ResponseStream.Current;
        });
    }

    /// <summary>Opens a watch that has nothing to tell yet, and waits until it is live.</summary>
    public static async Task<Watcher> OpenSyncedAsync(Caller caller, WatchLeasesRequest? request = null, bool overHttp = false)
    {
        var watcher = Open(caller, request, overHttp);
        Assert.Empty(await watcher.ReadUntilSyncedAsync());
        return watcher;
    }

    /// <exception cref="RpcException">The server ended the watch, over either protocol.</exception>
    public async Task<WatchLeasesResponse> ReadAsync()
    {
        var message = await read(Eventually.Cancel).WaitAsync(Eventually.Timeout);
        Token = message.ResumeToken;
        return message;
    }

    /// <summary>Reads exactly this many events, with no new sync among them.</summary>
    public async Task<List<LeaseEvent>> ReadEventsAsync(int count)
    {
        List<LeaseEvent> events = [];
        await Eventually.TrueAsync(async () =>
        {
            var message = await ReadAsync();
            Assert.False(message.Synced);
            events.AddRange(message.Events);
            return events.Count >= count;
        });
        Assert.Equal(count, events.Count);
        return events;
    }

    /// <summary>Reads one event, which must be this one.</summary>
    public async Task ExpectAsync(LeaseEventKind kind, string leaseId)
    {
        var events = await ReadEventsAsync(1);
        Assert.Equal((kind, leaseId), (events[0].Kind, events[0].LeaseId));
    }

    public async Task<List<LeaseEvent>> ReadUntilSyncedAsync()
    {
        List<LeaseEvent> events = [];
        await Eventually.TrueAsync(async () =>
        {
            var message = await ReadAsync();
            events.AddRange(message.Events);
            return message.Synced;
        });
        return events;
    }

    /// <returns>The status with which the watch ends, and the events before it.</returns>
    public async Task<(Status Status, List<LeaseEvent> Events)> ReadToEndAsync()
    {
        List<LeaseEvent> events = [];
        var error = await Assert.ThrowsAsync<RpcException>(() => Eventually.TrueAsync(async () =>
        {
            events.AddRange((await ReadAsync()).Events);
            return false;
        }));
        return (error.Status, events);
    }

    public void Dispose() => call.Dispose();

    private static Watcher OpenOverHttp(Caller caller, WatchLeasesRequest request)
    {
        var path = $"/v1/watch?domain={request.Domain}&allHolders={request.AllHolders}&resumeToken={request.ResumeToken}";
        var lines = new HttpLines(caller.Http.GetAsync(path, HttpCompletionOption.ResponseHeadersRead));
        return new Watcher(lines, lines.ReadAsync);
    }

    private sealed class HttpLines(Task<HttpResponseMessage> answer) : IDisposable
    {
        private StreamReader? _reader;

        public async Task<WatchLeasesResponse> ReadAsync(CancellationToken cancel)
        {
            var response = await answer;
            _reader ??= new StreamReader(await response.Content.ReadAsStreamAsync(cancel));
            var line = await _reader.ReadLineAsync(cancel);
            Assert.NotNull(line);

            var json = JsonNode.Parse(line)!;
            var error = response.IsSuccessStatusCode ? json["error"] : json;
            if (error is not null)
            {
                throw new RpcException(new Status((StatusCode)(int)error["code"]!, (string)error["message"]!));
            }

            Assert.Equal("application/x-ndjson", response.Content.Headers.ContentType!.MediaType);
            return WatchLeasesResponse.Parser.ParseJson(line);
        }

        public void Dispose() => _reader?.Dispose();
    }
}
