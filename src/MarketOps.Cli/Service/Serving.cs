using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using MarketOps.Cli.Commands;
using MarketOps.Cli.Terminal;
using MarketOps.Market;
using MarketOps.Market.Audit;
using MarketOps.Web;

namespace MarketOps.Cli.Service;

/// <summary>Serves a market and its console until Ctrl-C.</summary>
internal static class Serving
{
    public const string DefaultUrl = "http://127.0.0.1:5080";

    public static Option<Uri[]> Urls() => new("--urls")
    {
        Description = $"Where to listen, with semicolons between addresses. Port 0 takes any free port. [default: {DefaultUrl}]",
        HelpName = "URLS",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => ParseUrls(CommonOptions.Text(result))
            ?? CommonOptions.Refuse<Uri[]>(result, $"a list of addresses such as {DefaultUrl}, each with an IP address or localhost"),
    };

    public static Uri[] OrDefault(Uri[]? urls) => urls is [_, ..] ? urls : [new Uri(DefaultUrl)];

    /// <param name="welcome">Says how to get in, once it is listening.</param>
    public static async Task RunAsync(MarketStore store, Uri[] urls, TimeSpan drain, Func<MarketHost, Task> welcome, CancellationToken cancellationToken)
    {
        foreach (var setting in store.UnsafeSettings)
            Messages.Warning($"PostgreSQL's {setting} is off, so a crash of its machine can lose commands that were accepted.");
        var host = await ListenAsync(store, urls, cancellationToken);
        try
        {
            await host.SealAsync(cancellationToken);
        }
        catch (Exception failure) when (failure is SealingException or BadHistoryException)
        {
            // A key that cannot be used stops the start, but a chain at fault must not stop the market. The log repeats it every minute.
        }

        if (store.Plan is not null)
            Messages.Note($"This is a simulation, so its clock stands at {EasternTime.Of(host.Now):yyyy-MM-dd HH:mm} Eastern.");
        foreach (var open in urls.Where(url => !url.IsLoopback && url.Scheme == Uri.UriSchemeHttp))
            Messages.Warning($"{open.Authority} is open to other machines, and keys cross plain HTTP unencrypted. Use https and --tls-certificate, or put TLS in front of it.");
        foreach (var address in host.Addresses)
            Messages.Note($"Listening on {address} (the console is at {ConsolePages.Root}, and the API is described at /openapi.json)");
        if (store.Broker is { } broker)
            Messages.Note($"Trading on the bus at {broker}");
        await welcome(host);
        Messages.Note("Ctrl-C stops the service.");

        await Task.Delay(Timeout.Infinite, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        host.Drain();
        Messages.Note("Stopping, once the requests in hand are answered. A second signal ends it at once.");
        await Task.Delay(drain, CancellationToken.None);
    }

    private static async Task<MarketHost> ListenAsync(MarketStore store, Uri[] urls, CancellationToken cancellationToken)
    {
        string[] addresses = [.. urls.Select(url => url.GetLeftPart(UriPartial.Authority))];
        try
        {
            return await store.StartMarketAsync(runSagas: store.Plan is null, addresses, cancellationToken);
        }
        catch (Exception failure) when (failure is IOException or SocketException && failure.GetBaseException() is SocketException cause)
        {
            throw new UsageException($"Could not listen on {string.Join(';', addresses)}: {cause.Message}. Choose another address with --urls.");
        }
    }

    private static Uri[]? ParseUrls(string text)
    {
        var urls = text.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Select(part => Uri.TryCreate(part, UriKind.Absolute, out var url) && CanListenOn(url) ? url : null)
            .ToArray();
        return urls.Length == 0 || urls.Any(url => url is null) ? null : [.. urls.OfType<Uri>()];
    }

    /// <summary>Given any other host name, the web server would listen on every interface.</summary>
    private static bool CanListenOn(Uri url) =>
        url is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" }
        && (url is { Host: "localhost", Port: > 0 } || IPAddress.TryParse(url.IdnHost, out _));
}
