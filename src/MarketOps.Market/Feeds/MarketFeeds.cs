using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Feeds;

/// <summary>The feeds of constraints, ancillary services and nodes, each made from the market's own queries.</summary>
internal static class MarketFeeds
{
    private const string WholeMarket = "PJM_RTO";

    // Of two, each could work out the other's score.
    private const int FewestOwnersInAMean = 3;

    private static readonly DateTime NoEnd = new(9999, 12, 31);

    private static readonly FeedKey[] ConstraintKeys = [.. FeedKey.Beginning, .. FeedKey.Ending, FeedKey.Text("monitored_facility"), FeedKey.Text("contingency_facility")];

    public static Feed[] All =>
    [
        Feed.ByDay(
            "da_marginal_value", "The limits that bound in each day-ahead hour.", ConstraintKeys, ["shadow_price"],
            (day, scope) => ConstraintsAsync(day, MarketKind.DayAhead, [], scope)),
        Feed.ByDay(
            "rt_marginal_value", "The limits that bound in each real-time interval.", ConstraintKeys, ["transmission_constraint_penalty_factor", "limit_control_percentage", "shadow_price"],
            (day, scope) => ConstraintsAsync(day, MarketKind.RealTime, [day.Rules.OverloadPenalty, 100], scope)),
        Feed.ByDay(
            "reserve_market_results", "Each interval's prices and MW of synchronized reserve, primary reserve and regulation.",
            [.. FeedKey.Beginning, FeedKey.Text("locale"), FeedKey.Text("service")],
            ["mcp", "mcp_capped", "reg_ccp", "reg_pcp", "as_req_mw", "total_mw", "as_mw", "ss_mw", "tier1_mw", "ircmwt2", "dsr_as_mw", "nsr_mw", "regd_mw"],
            ReservesAsync),
        Feed.ByDay(
            "reg_market_results", "How each hour's regulation market cleared, with its mileage and mean score.", FeedKey.Beginning,
            [
                "requirement", "regd_ssmw", "rega_ssmw", "regd_procure", "rega_procure", "total_mw", "deficiency", "rto_perfscore", "rega_mileage", "regd_mileage",
                "rega_hourly", "regd_hourly", "is_approved", "modified_datetime_utc",
            ],
            RegulationAsync),
        new(
            "pnode", "The pricing nodes.",
            [
                FeedKey.Number("pnode_id"), FeedKey.Text("pnode_name"), FeedKey.Text("pnode_type"), FeedKey.Text("pnode_subtype"), FeedKey.Text("zone"), FeedKey.Text("voltage_level"),
                FeedKey.Time("effective_date"), FeedKey.Time("termination_date"),
            ],
            [],
            NodesAsync),
    ];

    // Data Miner gives a shadow price as the change in cost, so it is negative.
    private static async Task<IEnumerable<object?[]>> ConstraintsAsync(OperatingDay day, MarketKind market, object?[] terms, FeedScope scope) =>
        from row in await scope.AskAsync(new ConstraintsQuery { Day = day.Date, Market = market })
        select (object?[])[.. FeedKey.Times(row.Start), .. FeedKey.Times(row.Start + CurrentPrices.PeriodOf(market)), row.Facility, row.Contingency ?? "Actual", .. terms, 0 - row.ShadowPrice];

    private static async Task<IEnumerable<object?[]>> ReservesAsync(OperatingDay day, FeedScope scope)
    {
        var hours = (await scope.AskAsync(new RegulationResultsQuery { Day = day.Date })).ToDictionary(hour => hour.HourBeginning);
        var regulation =
            from row in await scope.AskAsync(new RegulationPricesQuery { Day = day.Date })
            let hour = hours.GetValueOrDefault(day.HourStart(day.HourOf(row.Start)))
            select Row(row.Start, WholeMarket, "REG", row.ClearingPrice, [
                row.CapabilityPrice, row.PerformancePrice, row.RequirementMw, row.EffectiveMw, hour?.EffectiveMw - hour?.SelfScheduledMw, hour?.SelfScheduledMw, null, null, hour?.DemandResourceMw, null, hour?.RegDMw]);
        var reserves = (await scope.AskAsync(new ReservePricesQuery { Day = day.Date })).SelectMany(row =>
        {
            var (locale, mw) = (row.ReserveZone == DefineReserveZone.Rto ? WholeMarket : row.ReserveZone, row.Totals);
            var (synchronizedMw, assignedMw) = (mw.Tier1Mw + mw.Tier2Mw, mw.Tier2Mw - mw.SelfScheduledMw);
            return new[]
            {
                Row(row.Start, locale, "PR", row.NonSynchronizedPrice, [
                    null, null, mw.PrimaryRequiredMw, synchronizedMw + mw.NonSynchronizedMw, assignedMw + mw.NonSynchronizedMw, mw.SelfScheduledMw, mw.Tier1Mw, mw.InflexibleMw, null, mw.NonSynchronizedMw, null]),
                Row(row.Start, locale, "SR", row.SynchronizedPrice, [null, null, mw.SynchronizedRequiredMw, synchronizedMw, assignedMw, mw.SelfScheduledMw, mw.Tier1Mw, mw.InflexibleMw, null, null, null]),
            };
        });
        return reserves.Concat(regulation).OrderBy(row => (DateTime)row[0]!);

        static object?[] Row(DateTimeOffset start, string locale, string service, decimal price, object?[] rest) => [.. FeedKey.Times(start), locale, service, price, price, .. rest];
    }

    private static async Task<IEnumerable<object?[]>> RegulationAsync(OperatingDay day, FeedScope scope)
    {
        var ranks = (await scope.AskForTotalsAsync(new RegulationRanksQuery { Day = day.Date })).ToLookup(row => (row.HourBeginning, row.Signal));
        var assignments = (await scope.AskForTotalsAsync(new RegulationAssignmentsQuery { Day = day.Date })).ToLookup(row => row.Start);
        var scores = (await scope.AskForTotalsAsync(new RegulationScoresQuery { Day = day.Date })).ToLookup(row => row.HourBeginning);
        var mileage = (await scope.AskAsync(new RegulationMileageQuery { Day = day.Date })).ToDictionary(row => (row.HourBeginning, row.Signal), row => (decimal?)row.Mileage);
        var steps = await scope.AskAsync(new TimelineQuery { Day = day.Date });
        var settled = steps.LastOrDefault(step => step.Step == TimelineStep.Settled);
        return (await scope.AskAsync(new RegulationResultsQuery { Day = day.Date })).Select(row =>
        {
            var hour = row.HourBeginning;
            var modified = settled ?? steps.LastOrDefault(step => step.Step is TimelineStep.AsoRun or TimelineStep.AsoPosted && step.Start == hour);
            var (selfA, selfD) = (SelfScheduledMw(RegulationSignal.RegA), SelfScheduledMw(RegulationSignal.RegD));
            return (object?[])
            [
                .. FeedKey.Times(hour), row.RequirementMw, selfD, selfA, Math.Max(0, row.RegDMw - selfD), Math.Max(0, row.RegAMw - selfA), row.RegAMw + row.RegDMw, row.DeficiencyMw,
                scores[hour].DistinctBy(score => score.Participant).Count() >= FewestOwnersInAMean ? Math.Round(scores[hour].Average(score => score.Score), 6) : null,
                ranks[(hour, RegulationSignal.RegA)].FirstOrDefault()?.Mileage, ranks[(hour, RegulationSignal.RegD)].FirstOrDefault()?.Mileage,
                mileage.GetValueOrDefault((hour, RegulationSignal.RegA)), mileage.GetValueOrDefault((hour, RegulationSignal.RegD)),
                settled is null ? 0 : 1, modified?.At.ToUniversalTime().DateTime,
            ];

            decimal SelfScheduledMw(RegulationSignal signal) => assignments[hour].Where(held => held.SelfScheduled && held.Signal == signal).Sum(held => held.Mw);
        });
    }

    private static async IAsyncEnumerable<FeedBlock> NodesAsync(FeedScope scope)
    {
        var since = (await scope.Query.History.ReadAsync(Rulebooks.Stream)).Opened?.FirstDay.ToDateTime(TimeOnly.MinValue);
        yield return scope.Block(
            from node in await FeedNode.ReadAsync(scope)
            orderby node.Id
            select new object?[] { node.Id, node.Name, node.IsBus ? "BUS" : "AGGREGATE", node.Type, node.Zone, node.Voltage, since, NoEnd });
    }
}
