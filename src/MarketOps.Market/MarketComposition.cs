using System.Net.Security;
using JasperFx;
using JasperFx.CodeGeneration;
using MarketOps.Market.Feeds;
using MarketOps.Market.Operations;
using Marten;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Wolverine;
using Wolverine.Marten;
using Wolverine.RabbitMQ;

namespace MarketOps.Market;

/// <summary>Puts Marten, Wolverine, HTTP and the features together. It reads no file and no setting that it was not given.</summary>
internal static class MarketComposition
{
    public static IHost Build(MarketOptions options, TimeProvider clock, Node node)
    {
        if (options.Urls.Length == 0)
        {
            var builder = Host.CreateEmptyApplicationBuilder(new());
            AddMarket(builder, options, clock, node);
            return builder.Build();
        }

        var web = WebApplication.CreateEmptyBuilder(new());
        web.WebHost.UseKestrel(kestrel => Listen(kestrel, options.Certificate)).UseUrls(options.Urls);
        web.Services.AddRouting().AddSingleton<KeyCheck>().AddSingleton<MarketRoutes>().AddSingleton<FeedRoutes>();
        AddMarket(web, options, clock, node);
        var app = web.Build();
        app.Services.GetRequiredService<MarketRoutes>().Map(app);
        app.Services.GetRequiredService<FeedRoutes>().Map(app);
        app.Services.GetRequiredService<Health>().Map(app);
        options.Pages?.Invoke(app);
        return app;
    }

    private static void AddMarket(IHostApplicationBuilder builder, MarketOptions options, TimeProvider clock, Node node)
    {
        var catalog = new Catalog();
        var services = builder.Services;
        options.Logging?.Invoke(builder.Logging);
        services.AddSingleton<IHostLifetime, CallerLifetime>();
        services.AddSingleton(catalog).AddSingleton<CommandDesk>().AddSingleton<QueryDesk>().AddSingleton<DeadLetters>().AddSingleton<NoticeOutbox>();
        services.AddSingleton(options).AddSingleton<MarketSchema>().AddSingleton<Health>();
        services.AddSingleton(provider => new Membership(options.ConnectionString, node, options.LongestSilence, provider.GetRequiredService<ILogger<Membership>>()));

        // The market's clock is given only to what keeps market time: the libraries' own timers stay on the real one.
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<Journal>(provider, clock));
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<ClockDriver>(provider, clock));
        services.AddSingleton(provider => new SagaContext(
            provider.GetRequiredService<Journal>(), catalog, clock is SimulatedClock, options.Engine, provider.GetRequiredService<ILogger<SagaContext>>()));
        services
            .AddMarten(store =>
            {
                store.Connection(EventStore.Tuned(options.ConnectionString));
                EventStore.Configure(store, catalog, clock);
            })
            .UseLightweightSessions()
            .IntegrateWithWolverine(integration => (integration.MessageStorageSchemaName, integration.AutoCreate) = (MarketSchema.WolverineSchema, AutoCreate.None));
        services.AddWolverine(ExtensionDiscovery.ManualOnly, wolverine =>
        {
            wolverine.ServiceName = Instrumentation.Name;
            wolverine.ApplicationAssembly = typeof(MarketComposition).Assembly;
            wolverine.Durability.Mode = options.RunSagas || options.Broker is not null ? DurabilityMode.Solo : DurabilityMode.MediatorOnly;
            wolverine.CodeGeneration.TypeLoadMode = TypeLoadMode.Dynamic;
            wolverine.CodeGeneration.ReuseCompiledAssemblies = true;
            wolverine.UseRuntimeCompilation();
            wolverine.AutoBuildMessageStorageOnStartup = AutoCreate.None;
            wolverine.DefaultExecutionTimeout = TimeSpan.FromHours(3);
            wolverine.Discovery.DisableConventionalDiscovery();
            foreach (var saga in catalog.Sagas)
                wolverine.Discovery.IncludeType(saga.Type);
            if (options.Broker is { } broker)
                UseBroker(wolverine, broker);
        });
        if (options.Broker is not null)
            services.AddSingleton(options.Broker).AddSingleton<RequestDesk>().AddSingleton<BusChannels>().AddSingleton<BusIntake>().AddSingleton<NoticeRelay>();

        options.Exporters?.Invoke(services.AddTelemetry(node), builder.Configuration);
    }

    private static void Listen(KestrelServerOptions kestrel, SslStreamCertificateContext? certificate)
    {
        kestrel.Limits.MaxRequestBodySize = null;

        // Given the certificate itself, Kestrel would build its chain again, and go online to do so.
        kestrel.ConfigureHttpsDefaults(https =>
        {
            https.ServerCertificateSelector = (_, _) => null;
            https.OnAuthenticate = (_, tls) => (tls.ServerCertificateSelectionCallback, tls.ServerCertificateContext) = (null, certificate);
        });
    }

    // The broker frees a frozen node's queues after two missed heartbeats.
    private static void UseBroker(WolverineOptions wolverine, Broker broker) => wolverine
        .UseRabbitMq(factory => (factory.Uri, factory.RequestedHeartbeat) = (broker.Address, TimeSpan.FromSeconds(15)))
        .DisableDeadLetterQueueing()
        .DisableSystemRequestReplyQueueDeclaration()
        .ConfigureChannelCreation(channel => channel.PublisherConfirmationsEnabled = channel.PublisherConfirmationTrackingEnabled = true);

    /// <summary>Leaves Ctrl-C and SIGTERM to the program, which must stop the database after the market.</summary>
    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
