using MarketOps.Market.Interchange;
using MarketOps.Market.Reserves;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Balancing;

[StoredAs("shared_reserve_activated_v1")]
internal sealed record SharedReserveActivated(DateOnly Day, SharedReserveRow Order, IReadOnlyList<SupplyLoss> Losses, bool ForMismatch, string Reason) : IAreaOrder<SharedReserveRow>;

[StoredAs("shared_reserve_released_v1")]
internal sealed record SharedReserveReleased(DateOnly Day, SharedReserveRow Order) : IAreaOrder<SharedReserveRow>;

/// <summary>Shared reserve (Manual 12, section 4.2). It is scheduled interchange, so it is not inadvertent and nothing is paid back.</summary>
internal sealed class SharedReserves : IAceTerms
{
    public static readonly OrderBook<SharedReserveRow> Book = new("shared-reserves", row => row.Activation);

    private const int MostLosses = 20;

    public static async Task<Decision> HandleAsync(ActivateSharedReserve command, CommandScope scope)
    {
        await Book.LockAsync(scope);
        var (history, rulebooks) = (scope.History, await scope.History.ReadAsync(Rulebooks.Stream));
        var today = rulebooks.DayOf(scope.Now).Date;
        var calls = await history.ReadAsync([ReserveEventCalled.Stream(today.AddDays(-1)), ReserveEventCalled.Stream(today)]);
        var isReserveLoaded = calls.SelectMany(day => day.All).Any(called => called is { Call.Percent: 100, End: null });
        return Decide(command, await Book.ReadAsync(today, today, history), await history.ReadAsync(Neighbours.Stream), isReserveLoaded, rulebooks, scope.Now);
    }

    public static Task<Decision> HandleAsync(ReleaseSharedReserve command, CommandScope scope) =>
        Book.ChangeAsync(command.OperatingDay, command.Activation, "activation", scope, (activation, _) => Task.FromResult(Decide(command, activation, scope.Now)));

    public static Decision Decide(ActivateSharedReserve command, SharedReserveRow[] ofDay, Neighbours neighbours, bool isReserveLoaded, Rulebooks rulebooks, DateTimeOffset now)
    {
        var (faults, day, losses) = (new Faults(), rulebooks.DayOf(now), command.Losses);
        var rules = day.Rules;
        Book.RequireNew(command.Activation, "activation", now, ofDay, rulebooks, now, faults);
        neighbours.Require(command.Neighbour, "neighbour", faults);
        faults.Between("mw", Math.Abs(command.Mw), 0.001m, Faults.MostMw);
        faults.Name("reason", command.Reason);
        faults.Between("losses", losses.Count, 0, MostLosses);
        foreach (var (i, loss) in losses.Index())
        {
            faults.Between($"losses[{i}].mw", loss.Mw, 0.001m, Faults.MostMw);
            faults.Require(loss.At <= now, FaultCodes.BadPeriod, $"losses[{i}].at", "It is in the future.", now, loss.At);
        }

        var recent = losses.Where(loss => loss.At >= now.AddMinutes(-rules.SharedReserveLossMinutes)).ToArray();
        faults.Require(
            command.ForMismatch || recent.Length > 1 || recent.Any(loss => loss.Mw >= rules.SharedReserveLossMw), FaultCodes.SharingNotWarranted, "losses",
            $"It takes one large loss or two of any size in the last {rules.SharedReserveLossMinutes} minutes, or a mismatch.", rules.SharedReserveLossMw, recent.Max(loss => (decimal?)loss.Mw));
        faults.Require(command.Mw >= 0 || isReserveLoaded, FaultCodes.SharingNotWarranted, "mw", "To be assisted, call a reserve event for 100% first.", value: command.Mw);

        var releasedAt = now.AddMinutes(rules.SharedReserveMinutes);
        var row = new SharedReserveRow(command.Activation, command.Neighbour, command.Mw, now, releasedAt, releasedAt.AddMinutes(rules.SharedReserveRampMinutes));
        return faults.OrElse(Book.Stream(day.Date), new SharedReserveActivated(day.Date, row, losses, command.ForMismatch, command.Reason));
    }

    public static Decision Decide(ReleaseSharedReserve command, SharedReserveRow activation, DateTimeOffset now)
    {
        var faults = new Faults();
        faults.Require(now < activation.ReleasedAt, FaultCodes.WrongState, "activation", "It has been released.", activation.ReleasedAt, now);
        var row = activation with { ReleasedAt = now, End = now + (activation.End - activation.ReleasedAt) };
        return faults.OrElse(Book.Stream(command.OperatingDay), new SharedReserveReleased(command.OperatingDay, row));
    }

    public async Task AddAsync(AceTerms terms, History history)
    {
        foreach (var shared in (await Book.AroundAsync(terms.Hour, history)).Where(shared => terms.IsWith(shared.Neighbour)))
        {
            foreach (var i in terms.During(shared.Start, shared.End))
                terms.ScheduledMw[i] += shared.Mw * Math.Min(1, (decimal)(shared.End - terms.At(i)).Ticks / (shared.End - shared.ReleasedAt).Ticks);
        }
    }
}
