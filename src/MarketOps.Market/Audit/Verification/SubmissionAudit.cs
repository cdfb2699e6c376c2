using MarketOps.Market.Bids;
using MarketOps.Market.Calendar;
using MarketOps.Market.DayAhead;
using MarketOps.Market.Interchange;
using MarketOps.Market.Offers;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Audit;

/// <summary>Accepted means included: each offer and bid came while its window was open, and the run that follows the window read it.</summary>
internal static class SubmissionAudit
{
    private static readonly HashSet<string> Bids =
    [
        .. new[]
        {
            typeof(DemandBidSubmitted), typeof(VirtualBidSubmitted), typeof(UpToCongestionBidSubmitted), typeof(PseudoTieBidSubmitted),
            typeof(LoadResponseBidSubmitted), typeof(SchedulingReserveOfferSubmitted), typeof(ExternalTransactionSubmitted),
        }.Select(type => StoredJson.Names[type]),
    ];

    /// <returns>How many submissions were checked.</returns>
    public static async Task<int> CheckAsync(DayAudit audit)
    {
        var (excerpt, count) = (audit.Excerpt, 0);
        var date = excerpt.Day.Date;
        if (excerpt.OfDay is not [var first, ..])
            return 0;
        foreach (var (window, run) in new[] { (Window.DayAhead, DayAheadMarket.RunOf(date)), (Window.Rebid, ReliabilityCommitment.RunOf(date, order: null)) })
        {
            var record = excerpt.Stream(run.Stream.Key) is [var stored, ..] ? stored : null;
            await audit.TryAsync(AuditCheck.Submissions, record ?? first, $"The {Text.Of(window)} window", async () =>
            {
                var (deadline, close) = ((await Deadlines.ReadAsync(date, excerpt.History())).Close(window), CloseOf(window, excerpt));
                var read = record?.Parse() is RunCompleted { FellBack: false } completed ? await excerpt.VersionsAtAsync(completed.Read) : null;
                foreach (var raw in excerpt.OfDay.Where(raw => WindowOf(raw) == window))
                {
                    count++;
                    if (raw.At >= deadline || raw.Sequence > close?.Sequence)
                        audit.Report(AuditCheck.Submissions, raw.Sequence, $"Event {raw.Sequence} of {raw.Stream} was accepted at {raw.At.Iso()}, after its window closed at {deadline.Iso()}.");
                    else if (read?.GetValueOrDefault(raw.Stream) < raw.Version)
                        audit.Report(AuditCheck.Submissions, raw.Sequence, $"Event {raw.Sequence} of {raw.Stream} was accepted in time, and the run {run.Stream.Key} did not read it.");
                }
            });
        }

        return count;
    }

    /// <summary>The close that a run waits for, if it waits for one.</summary>
    public static RawEvent? CloseBefore(RunCompleted run, Excerpt excerpt) =>
        run.Kind is RunKind.DayAhead or RunKind.Rac ? CloseOf(run.Kind == RunKind.Rac ? Window.Rebid : Window.DayAhead, excerpt) : null;

    private static RawEvent? CloseOf(Window window, Excerpt excerpt) =>
        excerpt.Stream(DayProgress.Stream(excerpt.Day.Date).Key).FirstOrDefault(raw => raw.Parse() is GateClosed closed && closed.Window == window);

    private static Window? WindowOf(RawEvent raw) => Bids.Contains(raw.Type) ? Window.DayAhead
        : !raw.Is<OfferSubmitted>() ? null
        : ((OfferSubmitted)raw.Parse()).Source switch { OfferSource.DayAhead => Window.DayAhead, OfferSource.Rebid => Window.Rebid, _ => null };
}
