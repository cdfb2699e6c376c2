using System.Diagnostics;
using MarketOps.Tests;

namespace MarketOps.Market.Tests;

[Collection(nameof(OnTheBus))]
public sealed class BusCommandLineTests(TestDatabase database, TestBroker brokers)
{
    [Fact]
    public async Task AKeyFromTheCommandLineWorksOnTheBusUntilItIsRevoked()
    {
        var broker = await brokers.CreateAsync();
        var connection = await database.CreateAsync();

        var (status, _, error) = await RunAsync("credentials", "issue", "--role", "operator", "--name", "desk", "--broker", $"amqp://market:not-this@{broker.Address.Authority}");
        Assert.Equal(1, status);
        Assert.Contains("ACCESS_REFUSED", error, StringComparison.Ordinal);
        Assert.DoesNotContain("not-this", error, StringComparison.Ordinal);
        Assert.Equal(2, (await RunAsync("serve", "--broker", $"{broker}")).Status);

        var key = (await RunAsync("credentials", "issue", "--role", "operator", "--name", "desk")).Output.Trim();
        var admit = new RegisterParticipant { Participant = "acme", Name = "Acme Power" };
        await using var client = new BusMarketClient(new($"{broker}"), key, new(Role.Operator, "desk"));
        using var service = Start("serve", "--urls", "http://127.0.0.1:0");
        try
        {
            Assert.True((await client.SendAsync("admit", admit, Cancellation)).Accepted);
        }
        finally
        {
            service.Kill();
        }

        Assert.Equal(0, (await RunAsync("credentials", "revoke", key)).Status);
        await Assert.ThrowsAsync<UnauthorizedAccessException>(() => client.SendAsync("admit", admit, Cancellation));

        Process Start(params string[] arguments) => Process.Start(new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "marketops.dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["MARKETOPS_CONNECTION"] = connection, ["MARKETOPS_BROKER"] = $"{broker.Address}", ["MARKETOPS_BROKER_MANAGEMENT"] = $"{brokers.Management}" },
        })!;

        async Task<(int Status, string Output, string Error)> RunAsync(params string[] arguments)
        {
            using var process = Start(arguments);
            var texts = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(Cancellation), process.StandardError.ReadToEndAsync(Cancellation));
            await process.WaitForExitAsync(Cancellation);
            return (process.ExitCode, texts[0], texts[1]);
        }
    }
}
