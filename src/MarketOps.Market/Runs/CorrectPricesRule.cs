using MarketOps.Market.Calendar;
using MarketOps.Market.Forecasts;
using MarketOps.Market.Registry;

namespace MarketOps.Market.Runs;

internal static class CorrectPricesRule
{
    /// <summary>Congestion has no cap of its own. This only keeps a slip of the keyboard out of the ledger.</summary>
    public const decimal MostComponent = 1_000_000;

    // The gate's lock puts a correction either in the day's settlement or after it.
    public static async Task<Decision> HandleAsync(CorrectPrices command, CommandScope scope)
    {
        var (date, market, start, history) = (command.OperatingDay, command.Market, command.Start, scope.History);
        var gate = await Gate.EnterAsync(date, scope);
        var last = (await scope.Transaction.ReadLockedAsync(PricesCorrected.Stream(date, market, start))).Event;
        var prices = last?.Prices ?? (await history.ViewAsync<PricesView>(PricesView.IdOf(date, market, start, PricesView.FirstVersion)))?.Prices;
        var reservePrice = last?.Correction.SchedulingReservePrice ?? (await history.ViewAsync<PeriodView>(ViewId.Of(date, market, start)))?.Totals.ReservePrice;
        var standing = prices is null ? null : new CurrentPrices(last?.Correction.Version ?? PricesView.FirstVersion, prices, reservePrice ?? 0);
        var services = await ServicePrices.ReadAsync(command, last?.Correction, history);
        return Decide(command, standing, services, last?.Correction, await Distribution.NetworkAsync(date, history), gate);
    }

    /// <param name="last">The period's last correction, if it has had one.</param>
    public static Decision Decide(CorrectPrices command, CurrentPrices? standing, ServicePrices services, PriceCorrectionRow? last, Network network, Gate gate)
    {
        var faults = new Faults();
        CheckPeriod(command, gate, faults);
        CheckVersion(command.Version, standing?.Version ?? PricesView.FirstVersion, gate.Day.Rules, faults);
        CheckPrices(command, gate.Day.Rules, faults);
        CheckNodes(command, standing?.Nodes, network, faults);
        services.Check(command, gate.Day.Rules, faults);
        faults.Name("reason", command.Reason);
        if (faults.Any)
            return Decision.Refuse(faults.All);

        var prices = Corrected(standing?.Nodes ?? NodePrices.Of([.. network.Nodes.Select(node => new NodePrice(node.Row.PnodeId, 0))]), command.Nodes, network);
        int[] changed = [.. Enumerable.Range(0, prices.PnodeIds.Length).Where(place => prices.At(place) != standing?.Nodes.At(place))];
        var reservePrice = command.SchedulingReservePrice is { } price ? Round(price) : (decimal?)null;
        var row = new PriceCorrectionRow(
            command.Start.ToUniversalTime(), command.Version, gate.Now, command.Reason, changed.Length,
            reservePrice ?? last?.SchedulingReservePrice, reservePrice is null ? null : standing?.ReservePrice);
        row = services.AddTo(row, command, last, gate.Day.Rules);
        return faults.OrElse(
            PricesCorrected.Stream(command.OperatingDay, command.Market, command.Start), new PricesCorrected(command.OperatingDay, command.Market, row, prices, changed));
    }

    private static void CheckPeriod(CorrectPrices command, Gate gate, Faults faults)
    {
        var (day, length, start) = (gate.Day, CurrentPrices.PeriodOf(command.Market), command.Start);
        if (!gate.RequireOperating(faults))
            return;
        if (start < day.Start || start >= day.End || (start - day.Start).Ticks % length.Ticks != 0)
            faults.Add(FaultCodes.BadPeriod, "start", $"It must begin one of the {length.TotalMinutes}-minute periods of {day.Date.Iso()}.", value: start);
        else if (command.Market == MarketKind.DayAhead)
            faults.Require(gate.Progress.Posted, FaultCodes.GateNotOpen, "start", "The day-ahead market is not posted yet.", gate.Deadlines.DayAheadPosting, gate.Now);
        else
            faults.Require(gate.Now >= start + length, FaultCodes.GateNotOpen, "start", "The interval is not over yet.", start + length, gate.Now);
    }

    private static void CheckVersion(int version, int standing, MarketRules rules, Faults faults)
    {
        var (next, most) = (standing + 1, PricesView.FirstVersion + rules.MaxPriceCorrections);
        faults.Require(version == next, version < next ? FaultCodes.StaleRevision : FaultCodes.OutOfRange, "version", $"The period's next version is {next}.", next, version);
        faults.Require(next <= most, FaultCodes.OutOfRange, "version", $"A period may be corrected {rules.MaxPriceCorrections} times.", most, version);
    }

    private static void CheckPrices(CorrectPrices command, MarketRules rules, Faults faults)
    {
        foreach (var (i, node) in command.Nodes.Index())
        {
            faults.Between($"nodes[{i}].energy", node.Energy, rules.EnergyPriceFloor, rules.EnergyPriceCap, FaultCodes.PriceOutOfRange);
            faults.Between($"nodes[{i}].congestion", node.Congestion, -MostComponent, MostComponent);
            faults.Between($"nodes[{i}].loss", node.Loss, -MostComponent, MostComponent);
        }

        if (command.SchedulingReservePrice is not { } price)
            faults.Require(command is not { Nodes: [], ReservePrices: [], RegulationPrices: null }, FaultCodes.MissingField, "nodes", "Give prices of nodes, reserve or regulation.");
        else if (faults.Require(command.Market == MarketKind.DayAhead, FaultCodes.OutOfRange, "schedulingReservePrice", "Only a day-ahead hour has one.", value: price))
            faults.Between("schedulingReservePrice", price, 0, rules.ImbalancePenalty);
    }

    private static void CheckNodes(CorrectPrices command, NodePrices? standing, Network network, Faults faults)
    {
        var priced = (standing?.PnodeIds ?? network.Nodes.Select(node => node.Row.PnodeId)).ToHashSet();
        faults.Distinct(command.Nodes.Select(node => node.PnodeId), i => $"nodes[{i}].pnodeId");
        foreach (var (i, node) in command.Nodes.Index())
            faults.Require(priced.Contains(node.PnodeId), FaultCodes.NotFound, $"nodes[{i}].pnodeId", "The period has no such pricing node.", value: node.PnodeId);

        if (standing is null && network.Model.Buses.Select(bus => bus.PnodeId).Except(command.Nodes.Select(node => node.PnodeId)).ToArray() is [var first, ..] missing)
            faults.Add(FaultCodes.MissingField, "nodes", $"The period has no prices, so every bus needs one. Buses without: {missing.Length}, the first being {first}.");
    }

    /// <summary>A node that is not named moves by the weighted change of its buses.</summary>
    private static NodePrices Corrected(NodePrices before, IReadOnlyList<NodePrice> nodes, Network network)
    {
        var named = nodes.ToDictionary(node => node.PnodeId);
        NodePrice[] old = [.. Enumerable.Range(0, before.PnodeIds.Length).Select(before.At)];
        var oldById = old.ToDictionary(node => node.PnodeId);
        return NodePrices.Of(Array.ConvertAll(old, node => new NodePrice(
            node.PnodeId, Component(node, price => price.Energy), Component(node, price => price.Congestion), Component(node, price => price.Loss))));

        decimal Component(NodePrice node, Func<NodePrice, decimal> of) => Round(
            named.TryGetValue(node.PnodeId, out var given) ? of(given)
            : network.Find(node.PnodeId) is { } place ? of(node) + place.Buses.Zip(place.Weights, (bus, weight) => (decimal)weight * Change(network.Nodes[bus].Row.PnodeId, of)).Sum()
            : of(node));

        decimal Change(long bus, Func<NodePrice, decimal> of) => named.TryGetValue(bus, out var given) ? of(given) - of(oldById[bus]) : 0;
    }

    private static decimal Round(decimal price) => Recorded.Price((double)price);
}
