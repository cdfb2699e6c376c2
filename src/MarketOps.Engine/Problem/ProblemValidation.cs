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
        ValidateGrid(problem.Grid);
        for (var t = 0; t < problem.PeriodCount; t++)
            Refuse(PeriodFault(problem, t), t, static t => $"Period {t + 1}");
        foreach (var unit in problem.Units)
        {
            Refuse(UnitFault(problem, unit), unit, static unit => $"Unit {unit.Name}");
            for (var t = 0; t < problem.PeriodCount; t++)
                Refuse(OfferFault(problem, unit.Periods[t]), (unit.Name, t), static at => $"Unit {at.Name}, period {at.t + 1}");
        }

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
        return Unknown("branch", problem.Grid.Branches.Length, problem.BranchesOut?[t]);
    }

    private static string? UnitFault(ClearingProblem problem, Unit unit)
    {
        if (unit.Periods.Length != problem.PeriodCount)
            return $"it offers {unit.Periods.Length} periods of {problem.PeriodCount}";
        if (!IsAmount(unit.MinRunHours) || !IsAmount(unit.MinDownHours))
            return $"its minimum run and down times, {unit.MinRunHours} and {unit.MinDownHours} hours, must be finite and zero or more";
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
