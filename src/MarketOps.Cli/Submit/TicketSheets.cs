using MarketOps.Contracts;

namespace MarketOps.Cli.Submit;

/// <summary>Outage tickets, as a row for each.</summary>
internal static class TicketSheets
{
    public static Layout Outages { get; } = new(
        "outage-tickets", ["ticket"], ["ticket", "revision", "resource", "kind", "start", "end", "reduction_mw", "governor", "reason"], sheet => Read(sheet, OfResource), """
        ticket,resource,kind,start,end,reduction_mw,reason
        feed-pump,unit1,unplanned,DAY 08:00,DAY 16:00,40,One feed pump is out
        """);

    public static Layout Transmission { get; } = new(
        "transmission-tickets", ["ticket", "branches"], ["ticket", "revision", "branches", "kind", "start", "end", "emergency", "reason"], sheet => Read(sheet, OfBranches), """
        ticket,branches,kind,start,end,emergency,reason
        insulators,south,maintenance,DAY 08:00,DAY 12:00,yes,Cracked insulators
        """);

    private static List<Entry> Read(SubmissionSheet sheet, Func<SubmissionRow, Func<long, ICommand>> read) => sheet.Read(row => row.Text("ticket"), (_, rows) =>
        rows is [var first, var again, ..] ? throw again.Error($"its ticket is in {first.Name} too") : Entry.Of(rows, read(rows[0])));

    private static Func<long, ICommand> OfResource(SubmissionRow row)
    {
        var ticket = new SubmitOutageTicket
        {
            Ticket = row.Text("ticket"),
            Revision = 0,
            Resource = row.Text("resource"),
            Kind = row.Choice<OutageKind>("kind"),
            Start = row.Instant("start"),
            End = row.Instant("end"),
            ReductionMw = row.OptionalNumber("reduction_mw"),
            Governor = row.OptionalFlag("governor") ?? false,
            Reason = row.OptionalText("reason"),
        };
        return revision => ticket with { Revision = revision };
    }

    private static Func<long, ICommand> OfBranches(SubmissionRow row)
    {
        var ticket = new SubmitTransmissionTicket
        {
            Ticket = row.Text("ticket"),
            Revision = 0,
            Branches = (row.OptionalText("branches") ?? row.Text("branches")).Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
            Kind = row.Choice<OutageKind>("kind"),
            Start = row.Instant("start"),
            End = row.Instant("end"),
            Emergency = row.OptionalFlag("emergency") ?? false,
            Reason = row.OptionalText("reason"),
        };
        return revision => ticket with { Revision = revision };
    }
}
