using System.CommandLine;
using MarketOps.Cli.Database;
using MarketOps.Cli.Service;
using MarketOps.Cli.Terminal;
using MarketOps.Market;

namespace MarketOps.Cli.Commands;

internal static class ServeCommand
{
    /// <param name="supply">For a program that serves the market with a clock or an engine of its own, as the fault suite does.</param>
    public static Command Create(Func<MarketOptions, MarketOptions>? supply = null)
    {
        var urls = Serving.Urls();
        var logFormat = CommonOptions.Choice<LogFormat>("--log-format", "Lines of text on standard error, or of JSON on standard output. [default: text]");
        var drain = CommonOptions.WholeNumber("--drain-seconds", "How long it goes on serving after SIGTERM, while it reports that it is not ready. [default: 0]", 0, 600);
        var command = new Command("serve", "Run the market on the real clock, with its console, its HTTP API and, given a broker, the bus, until Ctrl-C.") { urls, logFormat, drain };
        var (storeOptions, brokerOptions, seals, tls) = (new StoreOptions(command), new BrokerOptions(command), new SealOption(command), new TlsOptions(command));
        command.SetAction(async (parsed, cancellationToken) =>
        {
            // Every setting is checked before a database is made.
            var location = storeOptions.Read(parsed);
            var addresses = Serving.OrDefault(parsed.GetValue(urls));
            var (broker, certificate) = (brokerOptions.Read(parsed), tls.Read(parsed, addresses));
            TelemetrySettings.Read(Environment.GetEnvironmentVariables());

            await using var store = await MarketStore.OpenAsync(location, Tenancy.Owner, cancellationToken);
            (store.Broker, store.SealFolder, store.LogFormat) = (broker, seals.Read(parsed, location), parsed.GetValue(logFormat) ?? LogFormat.Text);
            store.Supply = options => (supply?.Invoke(options) ?? options) with { Certificate = certificate };
            await Serving.RunAsync(store, addresses, TimeSpan.FromSeconds(parsed.GetValue(drain) ?? 0), Welcome, cancellationToken);
        });
        return command.WithExample("--data /srv/marketops --urls http://127.0.0.1:8080");
    }

    private static Task Welcome(MarketHost host)
    {
        Messages.Note("`marketops credentials issue` makes a key.");
        return Task.CompletedTask;
    }
}
