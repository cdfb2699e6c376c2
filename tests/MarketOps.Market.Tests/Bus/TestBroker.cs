using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using MarketOps.Market.Platform;
using Testcontainers.RabbitMq;

namespace MarketOps.Market.Tests;

/// <summary>One real RabbitMQ on loopback, with its own folder and ports, started when first needed. Each test takes a virtual host of its own.</summary>
public sealed class TestBroker : IAsyncDisposable
{
    private const string Script = "/usr/lib/rabbitmq/bin/rabbitmq-server";
    private const string User = "market";

    private readonly string _password = RandomNumberGenerator.GetHexString(32);
    private readonly Lazy<Task<string?>> _whyNone;
    private readonly HttpClient _http = new();
    private readonly StringBuilder _log = new();
    private DirectoryInfo? _folder;
    private Process? _portMapper, _server;
    private RabbitMqContainer? _container;
    private string _host = "127.0.0.1";
    private int _amqpPort, _httpPort, _created;

    public TestBroker()
    {
        _whyNone = new(StartAsync);
        _http.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{User}:{_password}")));
    }

    public Uri Management => new($"http://{_host}:{_httpPort}");

    /// <summary>Skips the test for want of something, or fails it in CI.</summary>
    public static void Lacks(string what)
    {
        Assert.False(Environment.GetEnvironmentVariable("CI") == "true", $"CI must run the bus tests, but {what}");
        Assert.Skip($"The bus tests cannot run: {what}");
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync(_server);
        await KillAsync(_portMapper);
        if (_container is not null)
            await _container.DisposeAsync();
        _folder?.Delete(recursive: true);
        _http.Dispose();
    }

    internal async Task<Broker> CreateAsync()
    {
        if (await _whyNone.Value is { } reason)
            Lacks(reason);

        // The user that makes a virtual host gets every permission in it.
        var name = $"test-{Interlocked.Increment(ref _created)}";
        (await _http.PutAsync(new Uri(Management, $"api/vhosts/{name}"), new StringContent("{}", Encoding.UTF8, "application/json"))).EnsureSuccessStatusCode();
        return new(new($"amqp://{User}:{_password}@{_host}:{_amqpPort}/{name}"), Management);
    }

    /// <summary>Ends the broker without warning, and starts it again on the same folder and ports.</summary>
    internal async Task RestartAsync()
    {
        if (_container is not null)
        {
            await _container.ExecAsync(["sh", "-c", "rabbitmqctl stop_app && rabbitmqctl start_app"]);
        }
        else
        {
            var start = _server!.StartInfo;
            await KillAsync(_server);
            _server = Launch(start);
        }

        await ReadyAsync();
    }

    private static async Task KillAsync(Process? process)
    {
        if (process is null)
            return;
        process.Kill(entireProcessTree: true);
        await process.WaitForExitAsync();
        process.Dispose();
    }

    private static int[] FreePorts(int count)
    {
        var listeners = Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0)).ToList();
        listeners.ForEach(listener => listener.Start());
        int[] ports = [.. listeners.Select(listener => ((IPEndPoint)listener.LocalEndpoint).Port)];
        listeners.ForEach(listener => listener.Dispose());
        return ports;
    }

    private async Task<string?> StartAsync()
    {
        if (File.Exists(Script))
            await StartLocalAsync();
        else if (await StartContainerAsync() is { } reason)
            return $"there is no {Script} (Debian's rabbitmq-server), and no container could start: {reason}";
        await ReadyAsync();
        return null;
    }

    private async Task StartLocalAsync()
    {
        var folder = (_folder = Directory.CreateTempSubdirectory("marketops-broker-")).FullName;
        var ports = FreePorts(4);
        (_amqpPort, _httpPort) = (ports[0], ports[1]);
        await File.WriteAllTextAsync($"{folder}/plugins", "[rabbitmq_management].");
        await File.WriteAllTextAsync($"{folder}/rabbitmq.conf", $"""
            listeners.tcp.1 = {_host}:{_amqpPort}
            management.tcp.ip = {_host}
            management.tcp.port = {_httpPort}
            default_user = {User}
            default_pass = {_password}
            log.console = true
            log.console.level = warning
            """);

        // Erlang would otherwise leave a port mapper running, on every interface.
        _portMapper = Launch(new("epmd", ["-address", _host, "-port", $"{ports[2]}"]));
        _server = Launch(new(Script)
        {
            WorkingDirectory = folder,
            Environment =
            {
                ["HOME"] = folder,
                ["ERL_EPMD_ADDRESS"] = _host,
                ["ERL_EPMD_PORT"] = $"{ports[2]}",
                ["RABBITMQ_DIST_PORT"] = $"{ports[3]}",
                ["RABBITMQ_NODENAME"] = "test@localhost",
                ["RABBITMQ_CONF_ENV_FILE"] = $"{folder}/none",
                ["RABBITMQ_CONFIG_FILE"] = $"{folder}/rabbitmq.conf",
                ["RABBITMQ_ADVANCED_CONFIG_FILE"] = $"{folder}/advanced.config",
                ["RABBITMQ_ENABLED_PLUGINS_FILE"] = $"{folder}/plugins",
                ["RABBITMQ_MNESIA_BASE"] = $"{folder}/data",
                ["RABBITMQ_LOG_BASE"] = $"{folder}/log",
                ["RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS"] = "+sbwt none +sbwtdcpu none +sbwtdio none -kernel inet_dist_use_interface {127,0,0,1}",
            },
        });
    }

    private async Task<string?> StartContainerAsync()
    {
        try
        {
            _container = new RabbitMqBuilder("rabbitmq:4.1-management").WithUsername(User).WithPassword(_password).WithPortBinding(15672, assignRandomHostPort: true).Build();
            await _container.StartAsync();
            (_host, _amqpPort, _httpPort) = (_container.Hostname, _container.GetMappedPublicPort(5672), _container.GetMappedPublicPort(15672));
            return null;
        }
        catch (Exception failure)
        {
            return failure.Message;
        }
    }

    private Process Launch(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        var process = Process.Start(start)!;
        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return process;

        void Keep(object sender, DataReceivedEventArgs line)
        {
            lock (_log)
                _log.AppendLine(line.Data);
        }
    }

    private async Task ReadyAsync()
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < TimeSpan.FromMinutes(3) && _server is not { HasExited: true }; await Task.Delay(200))
        {
            try
            {
                using var amqp = new TcpClient();
                await amqp.ConnectAsync(_host, _amqpPort);
                await _http.GetStringAsync(new Uri(Management, "api/whoami"));
                return;
            }
            catch (Exception failure) when (failure is SocketException or HttpRequestException)
            {
                // Not listening yet.
            }
        }

        lock (_log)
            Assert.Fail($"RabbitMQ did not start:\n{_log}");
    }
}
