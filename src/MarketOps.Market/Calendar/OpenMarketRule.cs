using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Calendar;

internal static class OpenMarketRule
{
    public static async Task<Decision> HandleAsync(OpenMarket command, CommandScope scope) =>
        Decide(command, await scope.Transaction.ReadLockedAsync(Rulebooks.Stream), await scope.History.ReadAsync(Network.Stream), scope.Now);

    public static Decision Decide(OpenMarket command, Rulebooks rulebooks, Network network, DateTimeOffset now)
    {
        var faults = new Faults();
        var first = rulebooks.Day(command.FirstDay);
        faults.Require(rulebooks.Opened is null, FaultCodes.WrongState, "", "The market is open already.");
        faults.Require(network.Nodes.Length > 0, FaultCodes.WrongState, "", "Load the network first.");
        faults.Require(now < first.DayAheadClose, FaultCodes.GateClosed, "firstDay", "That day's day-ahead close has passed.", first.DayAheadClose, now);
        faults.Require(!(command.LastDay < command.FirstDay), FaultCodes.LimitsOutOfOrder, "lastDay", "It cannot be before the first day.", command.FirstDay, command.LastDay);

        // The defaults are adopted in so many words, so that every run names stored rules.
        PendingEvent[] defaults = first.RulebookVersion == 0 ? [Rulebooks.Stream.Append(new RulebookAdopted(first.Date, first.Rules))] : [];
        return faults.OrElse(() => [.. defaults, Rulebooks.Stream.Append(new MarketOpened(command.FirstDay, command.LastDay))]) with
        {
            Sagas = [new CalendarSaga { Id = "calendar", Day = first.Date, DueAt = first.Eve }],
        };
    }
}
