using MarketOps.Market.Runs;
using static MarketOps.Market.Platform.ReportingView;

namespace MarketOps.Market.Settlement;

/// <summary>The books as SQL views. Each has the rows of the query of its name, for every participant.</summary>
internal sealed class ReportingFeature : IFeature
{
    private const string Lines = """jsonb_to_recordset(d.data #> '{issued,lines}') line("lineItem" text, amount numeric, adjustment numeric)""";

    private static readonly ReportingView[] Views =
    [
        new("ledger", "Each account's lines in each day's latest version. A positive amount is paid by the account.", typeof(LedgerView), Lines,
            """split_part(d.id, '/', 2) as account, line."lineItem" as line_item, line.amount"""),
        new("statements", "The lines of every statement that was issued, with how far each is from the version before.", typeof(StatementView), Lines,
            $"""
            split_part(d.id, '/', 2)::int as version, {Choice("head.status")} as status, head.issued_at, split_part(d.id, '/', 3) as account, line."lineItem" as line_item, line.amount, line.adjustment
            """,
            Head: "d.data #>> '{issued,status}' as status, (d.data ->> 'issuedAt')::timestamptz as issued_at"),
        new("amounts", "Each day's latest lines, by part, resource and node.", typeof(LedgerView),
            """jsonb_to_recordset(d.data #> '{issued,parts}') part("lineItem" text, part text, resource text, "pnodeId" bigint, amount numeric)""",
            """head.version, split_part(d.id, '/', 2) as account, part."lineItem" as line_item, part.part, part.resource, part."pnodeId" as pnode_id, part.amount""",
            Head: "(d.data #>> '{issued,version}')::int as version"),
        new("journal", "The double-entry journal. The debited account pays. A later version has entries for its adjustments only.", typeof(JournalView),
            """jsonb_to_recordset(d.data -> 'rows') entry(version int, debit text, credit text, "lineItem" text, amount numeric)""",
            """entry.version, entry.debit, entry.credit, entry."lineItem" as line_item, entry.amount"""),
        new("settlements", "Each settlement of a day. One that was withheld has no version.", typeof(SettlementView),
            """jsonb_to_record(d.data -> 'row') step(version int, status text, at timestamptz, reasons text[], "rulebookVersion" int, "rulesCorrected" boolean, "withheldBecause" text)""",
            $"""
            step.version, {Choice("step.status")} as status, step.at, step.reasons, step."rulebookVersion" as rulebook_version,
            step."rulesCorrected" as rules_corrected, step."withheldBecause" as withheld_because
            """),
        new("invoices", "Every invoice. Each bills what the month's earlier ones did not.", typeof(InvoiceView),
            """lateral (select coalesce(sum(amount), 0) as due from jsonb_to_recordset(d.data #> '{issued,lines}') line(amount numeric)) total""",
            $"""
            split_part(d.id, '/', 3)::int as number, {Choice("head.kind")} as kind, head.issued_at, split_part(d.id, '/', 2) as participant,
            head.billed_before + total.due as month_total, head.billed_before, total.due as amount_due
            """,
            Head: "d.data #>> '{issued,kind}' as kind, (d.data ->> 'issuedAt')::timestamptz as issued_at, (d.data #>> '{issued,billedBefore}')::numeric as billed_before",
            Day: "month"),
        new("invoice_lines", "The lines of every invoice: a first version whole, and a later one by what it changed.", typeof(InvoiceView),
            """jsonb_to_recordset(d.data #> '{issued,lines}') line(day date, version int, "lineItem" text, amount numeric)""",
            $"""
            split_part(d.id, '/', 3)::int as number, {Choice("head.kind")} as kind, split_part(d.id, '/', 2) as participant,
            line.day as operating_day, line.version, line."lineItem" as line_item, line.version > 1 as is_adjustment, line.amount
            """,
            Head: "d.data #>> '{issued,kind}' as kind",
            Day: "month"),
        new("disputes", "Every dispute, with its answer and the adjustment that it led to.", typeof(DisputeView),
            """
            jsonb_to_record(d.data -> 'row') claim(
                participant text, dispute text, version int, "lineItem" text, amount numeric, "claimedAmount" numeric, reason text, "openedAt" timestamptz,
                status text, answer text, "answeredAt" timestamptz, "resolvedInVersion" int, adjustment numeric)
            """,
            $"""
            claim.participant, claim.dispute, claim.version, claim."lineItem" as line_item, claim.amount, claim."claimedAmount" as claimed_amount, claim.reason,
            claim."openedAt" as opened_at, {Choice("claim.status")} as status, claim.answer, claim."answeredAt" as answered_at,
            claim."resolvedInVersion" as resolved_in_version, claim.adjustment
            """),
        new("positions", "The MW that settled in each day's latest version. An injection is positive.", typeof(PositionsView),
            """
            jsonb_to_recordset(d.data #> '{settled,positions}') node("pnodeId" bigint, "dayAheadMw" numeric[], "realTimeMw" numeric[], estimated int[]),
            lateral (values ('dayAhead', node."dayAheadMw", 60), ('realTime', node."realTimeMw", 5)) series(market, mw, minutes),
            unnest(series.mw) with ordinality period(mw, place)
            """,
            """
            series.market, head.start + (period.place - 1) * series.minutes * interval '1 minute' as start, split_part(d.id, '/', 2) as participant,
            node."pnodeId" as pnode_id, period.mw, series.market = 'realTime' and period.place - 1 = any(node.estimated) as estimated
            """,
            Head: "(d.data #>> '{settled,start}')::timestamptz as start",
            LatestOnly: true),
        new("meter_flags", "The meter readings that each day's latest version estimated, or used but doubts.", typeof(PositionsView),
            """jsonb_to_recordset(d.data #> '{settled,flags}') doubt(resource text, "pnodeId" bigint, start timestamptz, "end" timestamptz, flag text)""",
            $"""split_part(d.id, '/', 2) as participant, doubt.resource, doubt."pnodeId" as pnode_id, doubt.start, doubt."end", {Choice("doubt.flag")} as flag""",
            LatestOnly: true),
        new("prices", "The current version of every price, in $/MWh, whether or not it has been posted yet.", typeof(PricesView),
            """
            jsonb_to_record(d.data -> 'prices') list("pnodeIds" bigint[], energy numeric[], congestion numeric[], loss numeric[]),
            unnest(list."pnodeIds", list.energy, list.congestion, list.loss) price(pnode_id, energy, congestion, loss)
            """,
            """
            split_part(d.id, '/', 2) as market, (split_part(d.id, '/', 3) || 'Z')::timestamptz as start, price.pnode_id, price.energy + price.congestion + price.loss as lmp,
            price.energy, price.congestion, price.loss, split_part(d.id, '/', 4)::int as version
            """,
            LatestOnly: true),
    ];

    public void Register(Catalog catalog)
    {
        foreach (var view in Views)
            catalog.Add(view);
    }
}
