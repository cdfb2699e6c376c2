using System.Text;
using MarketOps.Cli.Commands;
using MarketOps.Cli.Submit;
using MarketOps.Client;
using MarketOps.Contracts;
using MarketOps.Market;
using MarketOps.Tests;

namespace MarketOps.Cli.Tests.Submit;

/// <summary>Files on their way to the practice market.</summary>
public sealed class SubmitTests(TestDatabase databases) : IAsyncLifetime
{
    private static readonly DateOnly Day = new(2026, 7, 15);

    private readonly ScratchFolder _scratch = new();
    private MarketHost _host = null!;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private IMarketClient Operator => _host.ClientFor(Role.Operator, "desk");

    public async ValueTask InitializeAsync()
    {
        var options = new MarketOptions { ConnectionString = await databases.CreateMigratedAsync(), Migrate = false, RunSagas = false, SimulatedStart = Files.Utc(7, 13, 12), Urls = ["http://127.0.0.1:0"] };
        _host = await MarketHost.StartAsync(options, Cancellation);
        await AssertAcceptedAsync(Operator, Encoding.UTF8.GetBytes(Templates.MarketJsonFrom(Day)));
    }

    public async ValueTask DisposeAsync()
    {
        await _host.DisposeAsync();
        _scratch.Dispose();
    }

    [Fact]
    public async Task The_practice_market_takes_every_template_and_a_file_sent_again_is_the_next_revision()
    {
        foreach (var layout in Layout.All)
        {
            if (layout.Name == "meter-readings")
                _host.SimulatedClock!.MoveTo(Files.Utc(7, 15, 12));
            var sender = layout.Name == "transmission-tickets" ? Operator : _host.ClientFor(Role.Participant, layout.Name == "demand-bids" ? "lse" : "gen");
            foreach (var format in layout.Name == "bilaterals" ? ["csv"] : new[] { "csv", "xlsx" })
                await AssertAcceptedAsync(sender, Templates.Of(layout, format, Day)!);
        }

        var offer = Assert.Single(await Operator.ListAsync(new OffersQuery { Day = Day }, Cancellation));
        Assert.Equal((2, 1200.5m), (offer.Revision, offer.Offer.Schedules[0].HotStart.Cost));
    }

    [Theory]
    [InlineData("outage-tickets", ",40,", ",41,")]
    [InlineData("transmission-tickets", "12:00", "13:00")]
    [InlineData("bilaterals", ",40", ",41")]
    public async Task A_ticket_or_a_bilateral_is_known_to_stand_only_as_it_was_sent(string kind, string old, string with)
    {
        var sender = kind == "transmission-tickets" ? Operator : _host.ClientFor(Role.Participant, "gen");
        var text = Encoding.UTF8.GetString(Templates.Of(Layout.Named(kind)!, "csv", Day)!);
        Assert.False(await StandsAsync(text));

        await AssertAcceptedAsync(sender, Encoding.UTF8.GetBytes(text));
        Assert.Equal((true, false), (await StandsAsync(text), await StandsAsync(text.Replace(old, with))));

        async Task<bool> StandsAsync(string file) =>
            await new StandingTerms(sender, (await sender.QueryAsync(new MarketStatusQuery())).Items[0]).HasAsync(Files.Entries(Encoding.UTF8.GetBytes(file)).Single(), Cancellation);
    }

    [Fact]
    public async Task A_dry_run_changes_nothing_and_a_refusal_names_the_row_and_leaves_all_as_it_was()
    {
        const string Bids = "day,kind,pnode_id,hour,mw,price\n2026-07-15,inc,10,1,5,40\n2026-07-15,dec,10,1,5,20\n2026-07-15,dec,10,1,6,19\n";
        var (issue, secret) = CredentialsCommand.NewCredential(Role.Participant, "lse");
        await CredentialsCommand.SendAsync(Operator, issue, Cancellation);

        var tried = await SubmitAsync(Bids, "--dry-run");
        Assert.Equal((0, "Dry run: the market would accept 2 submit-virtual-bid from lse. Nothing changed."), (tried.ExitCode, tried.Output.Trim()));

        var refused = await SubmitAsync(Bids.Replace(",19", ",\"$9,000\""));
        Assert.Equal(1, refused.ExitCode);
        Assert.Contains("bids.csv, row 4: hours[0].blocks[1].price: ", refused.Errors);

        var unread = await SubmitAsync(Bids.Replace(",1,5,", ",25,5,"));
        Assert.Equal((2, ""), (unread.ExitCode, unread.Output));
        Assert.Matches(@"row 2: 'hour' is '25'.*\s+error: .*row 3: 'hour' is '25'.*\s+Nothing was sent\.", unread.Errors);
        Assert.Empty(await Operator.ListAsync(new VirtualBidsQuery { Day = Day }, Cancellation));

        Assert.Equal(0, (await SubmitAsync(Bids)).ExitCode);
        Assert.Equal([5, 5, 6], (await Operator.ListAsync(new VirtualBidsQuery { Day = Day }, Cancellation)).SelectMany(bid => bid.Hours[0].Blocks, (_, block) => block.Mw).Order());

        async Task<Outcome> SubmitAsync(string text, params string[] options)
        {
            await File.WriteAllTextAsync(_scratch["bids.csv"], text, Cancellation);
            using var submit = new Executable(["submit", _scratch["bids.csv"], "--url", _host.Addresses[0], .. options], ("MARKETOPS_KEY", $"{issue.CredentialId}.{secret}"));
            return await submit.EndAsync();
        }
    }

    private static async Task AssertAcceptedAsync(IMarketClient sender, byte[] file) =>
        Assert.Empty((await new Submission("f", Files.Entries(file)).SendAsync(sender, isDryRun: false, Cancellation)).Faults);
}
