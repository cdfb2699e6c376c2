namespace MarketOps.Engine;

/// <summary>Refuses a malformed problem, naming the first fault. Every test is written so that NaN fails it.</summary>
internal static class ProblemValidation
{
    /// <summary>No MW, price or cost is larger. Beyond this the solver's tolerances mean nothing.</summary>
    private const double Largest = 1e9;

    /// <summary>Below this, a rounded flow no longer tells in which direction a limit binds.</summary>
    private const double LowestRatingMw = 0.1;

    public static void Validate(SolveOptions options)
    {
        if (options.Gap is not (>= 0 and <= 1))
            throw Invalid("Options", $"the gap is {options.Gap}, and must be from 0 to 1");
        if (options.NodeLimit < 1 || options.TimeLimit <= TimeSpan.Zero)
            throw Invalid("Options", "a node or time limit must be positive");
    }

    public static void Validate(ClearingProblem problem)
    {
        if (problem.PeriodCount == 0)
            throw Invalid("Problem", "it has no period");
        if (!IsPenalty(problem.OverloadPenalty) || !IsPenalty(problem.ImbalancePenalty))
            throw Invalid("Problem", $"the penalties {problem.OverloadPenalty} and {problem.ImbalancePenalty} must be positive");
        if (problem.LoadMw.Length != problem.PeriodCount || (problem.BranchesOut?.Length ?? problem.PeriodCount) != problem.PeriodCount)
            throw Invalid("Problem", $"loads and outages must each cover its {problem.PeriodCount} periods");
        if ((problem.InterfacesLifted?.Length ?? problem.PeriodCount) != problem.PeriodCount)
            throw Invalid("Problem", $"lifted interfaces must cover its {problem.PeriodCount} periods");
        if (problem.Commitment is { } given && (given.Length != problem.Units.Length || Array.Exists(given, on => on.Length != problem.PeriodCount)))
            throw Invalid("Problem", "a given commitment must cover every unit and period");
        ValidateGrid(problem.Grid);
        for (var t = 0; t < problem.PeriodCount; t++)
            Refuse(PeriodFault(problem, t), t, static t => $"Period {t + 1}");
        foreach (var unit in problem.Units)
        {
            Refuse(UnitFault(problem, unit), unit, static unit => $"Unit {unit.Name}");
            for (var t = 0; t < problem.PeriodCount; t++)
                Refuse(OfferFault(problem, unit.Periods[t]), (unit.Name, t), static at => $"Unit {at.Name}, period {at.t + 1}");
        }

        var stored = new HashSet<int>();
        foreach (var reservoir in problem.Reservoirs)
            Refuse(ReservoirFault(problem, reservoir, stored), reservoir.Name, static name => $"Reservoir {name}");
        foreach (var (index, location) in problem.Locations.Index())
            Refuse(LocationFault(problem, location), index, static index => $"Location {index}");
        foreach (var (index, bid) in problem.Bids.Index())
            Refuse(BidFault(problem, bid), (index, bid.Period), static at => $"Bid {at.index}, period {at.Period + 1}");
        foreach (var requirement in problem.ReserveRequirements)
            Refuse(RequirementFault(problem, requirement), requirement.Name, static name => $"Reserve requirement {name}");
    }

    private static void ValidateGrid(Grid grid)
    {
        if (grid.BusCount < 1 || grid.BaseMva is not (> 0 and <= Largest))
            throw Invalid("Grid", "it needs a bus, and a positive base MVA");
        foreach (var branch in grid.Branches)
            Refuse(EndsFault(grid, branch.From, branch.To) ?? BranchFault(branch), branch.Name, static name => $"Branch {name}");
        foreach (var line in grid.DcLines)
        {
            var fault = IsNumber(line.MinMw) && IsNumber(line.MaxMw) && line.MinMw <= line.MaxMw
                ? EndsFault(grid, line.From, line.To)
                : $"{line.MinMw} to {line.MaxMw} MW is not a finite range";
            Refuse(fault, line.Name, static name => $"DC line {name}");
        }

        foreach (var contingency in grid.Contingencies)
            Refuse(Unknown("branch", grid.Branches.Length, contingency.Branches), contingency.Name, static name => $"Contingency {name}");
        foreach (var path in grid.Interfaces)
            Refuse(InterfaceFault(grid, path), path.Name, static name => $"Interface {name}");
    }

    private static string? InterfaceFault(Grid grid, TransferInterface path) => path switch
    {
        _ when path.Weights.Length != path.Branches.Length || !Array.TrueForAll(path.Weights, IsNumber) => "it needs a finite weight for each branch",
        { ForwardMw: >= LowestRatingMw, BackwardMw: >= LowestRatingMw } => Unknown("branch", grid.Branches.Length, path.Branches),
        _ => $"its limits, {path.ForwardMw} and {path.BackwardMw} MW, must be at least {LowestRatingMw}",
    };

    /// <param name="stored">The units of the reservoirs so far.</param>
    private static string? ReservoirFault(ClearingProblem problem, Reservoir reservoir, HashSet<int> stored)
    {
        if (Unknown("unit", problem.Units.Length, reservoir.Generator, reservoir.Pump) is { } unknown)
            return unknown;
        var (generator, pump) = (problem.Units[reservoir.Generator], problem.Units[reservoir.Pump]);
        if (!stored.Add(reservoir.Generator) || !stored.Add(reservoir.Pump) || generator.Relaxed || pump.Relaxed)
            return "it needs two units of its own, and neither may be relaxed";
        if (reservoir.Efficiency is not (> 0 and <= 1) || !IsAmount(reservoir.InitialMwh))
            return $"its efficiency, {reservoir.Efficiency}, must be above 0 and at most 1, and its charge, {reservoir.InitialMwh} MWh, zero or more";
        if (reservoir.MinMwh.Length != problem.PeriodCount || reservoir.MaxMwh.Length != problem.PeriodCount)
            return $"its limits must cover {problem.PeriodCount} periods";
        for (var t = 0; t < problem.PeriodCount; t++)
        {
            if (!IsAmount(reservoir.MinMwh[t]) || !IsAmount(reservoir.MaxMwh[t]) || reservoir.MinMwh[t] > reservoir.MaxMwh[t])
                return $"in period {t + 1}, {reservoir.MinMwh[t]} to {reservoir.MaxMwh[t]} MWh is not a finite range of zero or more";
            if (Math.Min(generator.Periods[t].MinMw, generator.Periods[t].MaxMw) < 0 || pump.Periods[t].MaxMw > 0)
                return $"in period {t + 1}, the output of {generator.Name} must be zero or more, and that of {pump.Name} zero or less";
            if (generator.Periods[t].Commitment == Commitment.On && pump.Periods[t].Commitment == Commitment.On)
                return $"in period {t + 1}, {generator.Name} and {pump.Name} must both run";
        }

        return null;
    }

    private static string? EndsFault(Grid grid, int from, int to) =>
        Unknown("bus", grid.BusCount, from, to) ?? (from == to ? $"both ends are at bus {from}" : null);

    private static string? BranchFault(Branch branch) => branch switch
    {
        _ when !IsNumber(branch.Reactance) || !IsNumber(1 / branch.Reactance) => $"its reactance is {branch.Reactance}, and must be finite and not zero",
        _ when !IsNumber(branch.Resistance) || !IsNumber(branch.ShiftRadians) => "its resistance and phase shift must be finite",
        { NormalMw: >= LowestRatingMw, EmergencyMw: >= LowestRatingMw } => null,
        _ => $"its ratings, {branch.NormalMw} and {branch.EmergencyMw} MW, must be at least {LowestRatingMw}",
    };

    private static string? PeriodFault(ClearingProblem problem, int t)
    {
        var loadMw = problem.LoadMw[t];
        if (problem.PeriodHours[t] is not (> 0 and <= Largest))
            return $"it lasts {problem.PeriodHours[t]} hours";
        if (loadMw.Length != problem.Grid.BusCount)
            return $"it has {loadMw.Length} loads for {problem.Grid.BusCount} buses";
        if (Array.FindIndex(loadMw, mw => !IsNumber(mw)) is >= 0 and var bus)
            return $"the load at bus {bus} is {loadMw[bus]}";
        return Unknown("branch", problem.Grid.Branches.Length, problem.BranchesOut?[t]) ?? Unknown("interface", problem.Grid.Interfaces.Length, problem.InterfacesLifted?[t]);
    }

    private static string? UnitFault(ClearingProblem problem, Unit unit)
    {
        if (unit.Periods.Length != problem.PeriodCount)
            return $"it offers {unit.Periods.Length} periods of {problem.PeriodCount}";
        if (!IsAmount(unit.MinRunHours) || !IsAmount(unit.MinDownHours))
            return $"its minimum run and down times, {unit.MinRunHours} and {unit.MinDownHours} hours, must be finite and zero or more";
        if (unit is not { MaxRunHours: > 0, MaxDownHours: > 0 })
            return $"its maximum run and down times, {unit.MaxRunHours} and {unit.MaxDownHours} hours, must be positive";
        foreach (var (first, last, most) in unit.StartLimits)
        {
            if (first < 0 || last < first || last >= problem.PeriodCount || most < 0)
                return $"its limit of {most} starts in periods {first + 1} to {last + 1} must be zero or more, within the {problem.PeriodCount} periods";
        }

        if (unit.Relaxed && unit.StartCosts.Length > 1)
            return "it is relaxed, and so may have only one start cost";
        if (unit is not { RampUpMwPerHour: >= 0, RampDownMwPerHour: >= 0, StartupMw: >= 0, ShutdownMw: >= 0, ShutdownWithReserveMw: >= 0 })
            return "its ramp rates and its start-up and shut-down limits must be zero or more";
        if (unit.Initial.Hours is not >= 0 || !IsNumber(unit.Initial.Mw ?? 0))
            return $"its initial state is {unit.Initial.Mw} MW for {unit.Initial.Hours} hours";
        for (var i = 0; i < unit.StartCosts.Length; i++)
        {
            var (hoursOff, cost) = unit.StartCosts[i];
            if (!IsAmount(cost) || !IsAmount(hoursOff) || (i > 0 && hoursOff < unit.StartCosts[i - 1].HoursOff))
                return $"start cost {i + 1} is ${cost} after {hoursOff} hours; both must be zero or more, in order of time off";
        }

        return Unknown("bus", problem.Grid.BusCount, unit.Bus);
    }

    private static string? OfferFault(ClearingProblem problem, UnitPeriod offer)
    {
        if (!Enum.IsDefined(offer.Commitment) || offer.Curve is null || offer.Reserves is null)
            return "it needs a commitment, a curve and a list of reserve offers";
        if (!IsNumber(offer.MinMw) || !IsNumber(offer.MaxMw) || !IsNumber(offer.NoLoadCost))
            return $"its limits, {offer.MinMw} to {offer.MaxMw} MW, and its no-load cost, ${offer.NoLoadCost}, must be finite";
        for (var i = 0; i < offer.Reserves.Length; i++)
        {
            var (product, onlineMw, offlineMw, price) = offer.Reserves[i];
            if (Unknown("reserve product", problem.ReserveProducts.Length, product) is { } unknown)
                return unknown;
            if (!(onlineMw >= 0 && offlineMw >= 0 && IsNumber(price)))
                return $"its offer of {problem.ReserveProducts[product].Name} needs MW of zero or more and a finite price";
            if (Array.FindIndex(offer.Reserves, other => other.Product == product) < i)
                return $"it offers {problem.ReserveProducts[product].Name} twice";
        }

        return CurveFault(offer.Curve.Segments);
    }

    private static string? CurveFault(CostSegment[] segments)
    {
        for (var i = 0; i < segments.Length; i++)
        {
            var (fromMw, toMw, fromPrice, toPrice) = segments[i];
            if (!IsNumber(fromMw) || !IsNumber(toMw) || !IsNumber(fromPrice) || !IsNumber(toPrice) || toMw < fromMw)
                return $"segment {i + 1} runs from {fromMw} MW at ${fromPrice} to {toMw} MW at ${toPrice}";
            if (i > 0 && Math.Abs(fromMw - segments[i - 1].ToMw) > 1e-6)
                return $"segment {i + 1} starts at {fromMw} MW, but the one before ends at {segments[i - 1].ToMw} MW";
            if (toPrice < fromPrice)
                return $"the price falls from ${fromPrice} to ${toPrice} in segment {i + 1}";
            if (i > 0 && fromPrice < segments[i - 1].ToPrice - 1e-9)
                return $"the price falls from ${segments[i - 1].ToPrice} to ${fromPrice} at segment {i + 1}";
        }

        return null;
    }

    private static string? LocationFault(ClearingProblem problem, Location location) =>
        location.Buses.Length == location.Weights.Length && Array.TrueForAll(location.Weights, IsNumber) && Math.Abs(location.Weights.Sum() - 1) <= 1e-6
            ? Unknown("bus", problem.Grid.BusCount, location.Buses)
            : $"it needs a weight for each bus, and they must sum to 1, not {location.Weights.Sum()}";

    private static string? BidFault(ClearingProblem problem, Bid bid)
    {
        if (bid.Period < 0 || bid.Period >= problem.PeriodCount)
            return $"the problem has {problem.PeriodCount} periods";
        if (!IsAmount(bid.MaxMw) || !IsNumber(bid.Cost))
            return $"{bid.MaxMw} MW at ${bid.Cost} needs MW of zero or more and a finite price";
        return (bid.Source ?? bid.Sink) is { } end
            ? Unknown("location", problem.Locations.Length, end, bid.Sink ?? end)
            : "it has neither a source nor a sink";
    }

    private static string? RequirementFault(ClearingProblem problem, ReserveRequirement requirement)
    {
        if (requirement.Steps.Length != problem.PeriodCount)
            return $"it covers {requirement.Steps.Length} periods of {problem.PeriodCount}";
        foreach (var (t, steps) in requirement.Steps.Index())
        {
            for (var i = 0; i < steps.Length; i++)
            {
                var (mw, penalty) = steps[i];
                if (!IsAmount(mw) || !(penalty == 0 || IsPenalty(penalty)) || (i > 0 && penalty > steps[i - 1].Penalty))
                    return $"in period {t + 1}, step {i + 1} is {mw} MW at ${penalty}; both must be zero or more, the dearest step first";
            }
        }

        return Unknown("reserve product", problem.ReserveProducts.Length, requirement.Products) ?? Unknown("bus", problem.Grid.BusCount, requirement.Buses);
    }

    private static string? Unknown(string kind, int count, params ReadOnlySpan<int> indices) =>
        indices.IndexOfAnyExceptInRange(0, Math.Max(count - 1, 0)) is >= 0 and var i ? $"there is no {kind} {indices[i]}"
        : count == 0 && indices.Length > 0 ? $"there is no {kind} {indices[0]}"
        : null;

    private static bool IsNumber(double value) => Math.Abs(value) <= Largest;

    private static bool IsAmount(double value) => value is >= 0 and <= Largest;

    private static bool IsPenalty(double value) => value is (> 0 and <= Largest) or double.PositiveInfinity;

    // The place is put into words only when there is a fault.
    private static void Refuse<T>(string? fault, T place, Func<T, string> name)
    {
        if (fault is not null)
            throw Invalid(name(place), fault);
    }

    private static InvalidProblemException Invalid(string place, string cause) => new($"{place}: {cause}.");
}
