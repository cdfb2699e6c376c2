using System.Text.Json;
using MarketOps.Client;
using MarketOps.Contracts;
using NodaTime;

namespace MarketOps.Cli.Submit;

/// <summary>
/// Finds the tickets and bilaterals of a sheet that the market already has. People add a row and send the sheet again, and a ticket's
/// next revision would lose its approval, while a bilateral's name would be refused as taken.
/// </summary>
internal sealed class StandingTerms(IMarketClient market, MarketStatusRow sender)
{
    private readonly Dictionary<Query, HashSet<string>> _known = [];

    private string Holder => sender.Role == Role.Operator ? "market:operator" : sender.Name;

    public async Task<bool> HasAsync(Entry entry, CancellationToken cancellation) => entry.Revision is null && entry.Build(0) switch
    {
        SubmitOutageTicket ticket => await IsAmongAsync(
            ticket, new GeneratorOutagesQuery { Day = DayOf(ticket.Start) }, row => Stands(row.Participant, row.Status) ? row.Ticket with { Revision = 0 } : null, cancellation),
        SubmitTransmissionTicket ticket => await IsAmongAsync(
            ticket, new TransmissionOutagesQuery { Day = DayOf(ticket.Start) }, row => Stands(row.Participant, row.Status) ? row.Ticket with { Revision = 0 } : null, cancellation),
        ReportBilateral deal => await IsAmongAsync(
            deal, new BilateralsQuery { Day = deal.OperatingDay }, row => row.ReportedBy == Holder && row.Status is BilateralStatus.Reported or BilateralStatus.Confirmed ? row.Terms : null, cancellation),
        _ => false,
    };

    // Commands hold lists, which records do not compare.
    private static string JsonOf(ICommand command) => JsonSerializer.Serialize(command, MarketJson.Options);

    private bool Stands(string holder, OutageStatus status) => holder == Holder && status is not (OutageStatus.Denied or OutageStatus.Cancelled);

    private DateOnly DayOf(DateTimeOffset instant) => Instant.FromDateTimeOffset(instant).InZone(DateTimeZoneProviders.Tzdb[sender.TimeZone]).Date.ToDateOnly();

    private async Task<bool> IsAmongAsync<TRow>(ICommand command, Query<TRow> query, Func<TRow, ICommand?> termsOf, CancellationToken cancellation)
    {
        if (!_known.TryGetValue(query, out var terms))
            _known[query] = terms = [.. (await market.ListAsync(query, cancellation)).Select(termsOf).OfType<ICommand>().Select(JsonOf)];
        return terms.Contains(JsonOf(command));
    }
}
