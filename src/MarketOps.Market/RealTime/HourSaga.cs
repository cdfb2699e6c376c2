using MarketOps.Market.Rulebook;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.RealTime;

public sealed record HourTick([property: SagaIdentity] string Id, DateTimeOffset Now);

public enum HourStep
{
    Aso,
    Posting,
    Dispatch,
    Approval,
}

/// <summary>One hour of real time: ASO and its posting ahead of it, then SCED at the start of each interval, and IT SCED before every third.</summary>
public sealed class HourSaga : DeadlineSaga
{
    private static readonly TimeSpan ApprovalPoll = TimeSpan.FromSeconds(5);

    public required DateTimeOffset HourBeginning { get; set; }

    public HourStep Step { get; set; }

    /// <summary>How many of the hour's intervals have been dispatched.</summary>
    public int Dispatched { get; set; }

    internal override string NextStep => Step switch
    {
        HourStep.Aso => "Run ASO",
        HourStep.Posting => "Post ASO's results",
        HourStep.Dispatch => $"Run SCED for interval {Dispatched + 1} of {OperatingDay.IntervalsPerHour}",
        _ => $"Await the approval of a case for interval {Dispatched + 1}",
    };

    private DateTimeOffset Interval => HourBeginning + (Dispatched * OperatingDay.Interval);

    public async Task Handle(HourTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        await (Step switch
        {
            HourStep.Aso => AssignAsync(context, cancellation),
            HourStep.Posting => PostAsync(context, cancellation),
            HourStep.Dispatch => DispatchAsync(context, cancellation),
            _ => AwaitApprovalAsync(tick.Now, context, cancellation),
        });
    }

    private async Task AssignAsync(SagaContext context, CancellationToken cancellation)
    {
        await Aso.RunOf(Day, HourBeginning).ExecuteAsync(context, cancellation);
        var rules = await RulesAsync(context, cancellation);
        (Step, DueAt) = (HourStep.Posting, HourBeginning.AddMinutes(-Math.Min(rules.AsoPostingMinutes, rules.AsoLeadMinutes)));
    }

    private async Task PostAsync(SagaContext context, CancellationToken cancellation)
    {
        var stream = AsoPosted.Stream(Day);
        await context.Journal.RecordOnceAsync(stream, last => last.Event?.HourBeginning >= HourBeginning, [stream.Append(new AsoPosted(Day, HourBeginning))], cancellation);
        (Step, DueAt) = (HourStep.Dispatch, HourBeginning);
    }

    private async Task DispatchAsync(SagaContext context, CancellationToken cancellation)
    {
        if ((Interval - HourBeginning).Ticks % ItSced.Every.Ticks == 0)
            await ItSced.RunOf(Day, Interval).ExecuteAsync(context, cancellation);
        await Sced.RunOf(Day, Interval).ExecuteAsync(context, cancellation);
        if (Interval + Loading.Lead == HourBeginning + OperatingDay.Hour)
            await Loading.ExecuteAsync(Interval + Loading.Lead, context, cancellation);

        if ((await context.Journal.ReadAsync(history => history.ReadAsync(ScedCases.Stream(Day)).AsTask(), cancellation)).AreByHand(Interval))
            (Step, DueAt) = (HourStep.Approval, Interval + ApprovalPoll);
        else
            NextInterval();
    }

    private async Task AwaitApprovalAsync(DateTimeOffset now, SagaContext context, CancellationToken cancellation)
    {
        // Under the lock, so that an approval accepted just before the deadline is not missed.
        var cases = await context.Journal.TransactAsync(transaction => transaction.ReadLockedAsync(ScedCases.Stream(Day)), cancellation);
        var deadline = Interval.AddSeconds((await RulesAsync(context, cancellation)).ScedApprovalSeconds);
        if (cases.Approved is null && now < deadline)
        {
            DueAt = now + ApprovalPoll < deadline ? now + ApprovalPoll : deadline;
            return;
        }

        await Sced.ApprovedRunOf(Day, Interval).ExecuteAsync(context, cancellation);
        NextInterval();
    }

    private void NextInterval()
    {
        if (++Dispatched == OperatingDay.IntervalsPerHour)
            MarkCompleted();
        (Step, DueAt) = (HourStep.Dispatch, Interval);
    }

    private Task<MarketRules> RulesAsync(SagaContext context, CancellationToken cancellation) =>
        context.Journal.ReadAsync(async history => (await history.ReadAsync(Rulebooks.Stream)).Day(Day).Rules, cancellation);
}
