using MarketOps.Tests;
using static MarketOps.Market.Tests.RegulationDesk;

namespace MarketOps.Market.Tests;

public sealed class RegulationOfferTests(TestDatabase database)
{
    [Fact]
    public async Task AnOfferKeepsToItsCapsAndItsResource()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(10));
        await market.ConnectAsync("unit", West, 100);
        await market.OrderAsync(new RegisterResource { Resource = "abroad", Owner = "gen", Bus = West, Technology = Technology.Steam, CapacityMw = 100, External = new(true) });
        await market.OrderAsync(new RegisterLoadResponse { Resource = "mill", Participant = "gen", Bus = East, CapabilityMw = 20 });
        var (revision, plain) = (0, Regulating(10, 1));

        await AcceptedAsync(Regulating(0.1m, 10, 0.5m, priceBased: 100));
        await RefusedAsync(Regulating(0.099m, 1), FaultCodes.OutOfRange, "offer.capabilityMw");
        await RefusedAsync(Regulating(10, 10.01m, 0.5m), FaultCodes.AboveRegulationCost, "offer.signals[0].costBased");
        await RefusedAsync(Regulating(10, -1), FaultCodes.PriceOutOfRange, "offer.signals[0].costBased.capability");
        await RefusedAsync(plain with { Signals = [plain.Signals[0] with { PriceBased = new(96.01m, 1) }] }, FaultCodes.PriceOutOfRange, "offer.signals[0].priceBased");
        await RefusedAsync(plain with { Signals = [] }, FaultCodes.MissingField, "offer.signals");
        await RefusedAsync(plain with { Signals = [plain.Signals[0], plain.Signals[0]] }, FaultCodes.Duplicate, "offer.signals[1].signal");
        await RefusedAsync(plain with { RegulationMaxMw = 50, Hours = [new() { HourBeginning = At(3), RegulationMinMw = 51 }] }, FaultCodes.LimitsOutOfOrder, "offer.hours[0].regulationMinMw");
        await RefusedAsync(plain with { Hours = [new() { HourBeginning = At(3), Spilling = true }] }, FaultCodes.NotForResource, "offer.hours[0].spilling");
        await RefusedAsync(plain with { Hours = [new() { HourBeginning = At(3), Signals = plain.Signals }] }, FaultCodes.NotForResource, "offer.hours[0].signals");
        await RefusedAsync(plain with { Hours = [new() { HourBeginning = At(24) }] }, FaultCodes.BadPeriod, "offer.hours[0].hourBeginning");
        await RefusedAsync(plain with { CapabilityMw = 1e12m, RegulationMinMw = -1e12m, CostBasis = new() { FuelCost = 1e12m } }, FaultCodes.OutOfRange, "offer.costBasis.fuelCost");

        // Over a 60 MW range at $3: 3 MMBtu/MWh more for 40 MW is $6 a MW, and 0.35% of 1,000 MMBtu is $0.175. With $3.825 of upkeep, moving costs $4.
        var basis = new RegulationCostBasis { HeatRateAtEconomicMax = 10_000, HeatRateAtRegulationMin = 13_000, FuelCost = 3, VariableOmCost = 3.825m };
        await AcceptedAsync(Regulating(10, 18, 1) with { RegulationMinMw = 40, CostBasis = basis });
        await RefusedAsync(Regulating(10, 18.01m, 1) with { RegulationMinMw = 40, CostBasis = basis }, FaultCodes.AboveRegulationCost, "offer.signals[0].costBased.capability");
        await RefusedAsync(Regulating(10, 0, 1.01m) with { RegulationMinMw = 40, CostBasis = basis }, FaultCodes.AboveRegulationCost, "offer.signals[0].costBased.performance");

        AssertRefused(await market.TryAsync("gen", Submit("mill", plain with { CostBasis = basis })), FaultCodes.NotForResource, "offer.costBasis");
        AssertRefused(await market.TryAsync("gen", Submit("abroad", plain)), FaultCodes.NotForResource, "resource");
        AssertRefused(await market.TryAsync("lse", Submit("unit", plain)), FaultCodes.Forbidden, "resource");
        AssertRefused(await market.TryAsync("gen", Submit("unit", plain)), FaultCodes.StaleRevision, "revision");
        AssertRefused(await market.TryAsync("gen", Update("mill", 1, new RegulationHour { HourBeginning = At(3) })), FaultCodes.WrongState, "resource");
        Assert.Equal(new(18, 1), Assert.Single(await market.AskAsync(new RegulationOffersQuery { Day = Day }, "gen")).Offer.Signals[0].CostBased);

        Task AcceptedAsync(RegulationOffer offer) => market.SendAsync("gen", Submit("unit", offer, ++revision));

        async Task RefusedAsync(RegulationOffer offer, string code, string field) => AssertRefused(await market.TryAsync("gen", Submit("unit", offer, revision + 1)), code, field);
    }

    [Fact]
    public async Task PricesLockAtSixAndAClosedHourCanOnlyLoseRegulation()
    {
        var offer = Regulating(10, 5) with { RegulationMinMw = 0, RegulationMaxMw = 20 };
        var hour = new RegulationHour { HourBeginning = At(0) };
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(10));
        await market.AddRegulatorAsync("unit", offer);
        await market.DemandAsync(_ => 10);

        await market.AdvanceToAsync(Eve(18).AddMilliseconds(-1));
        await market.SendAsync("gen", Submit("unit", offer with { CapabilityMw = 2 }, 2));
        await market.AdvanceToAsync(Eve(18));
        AssertRefused(await market.TryAsync("gen", Submit("unit", offer, 3)), FaultCodes.GateClosed, "operatingDay");
        await market.AdvanceToAsync(Eve(23).AddMilliseconds(-1));
        var selfScheduled = await market.TryAsync("gen", Update("unit", 3, hour with { Status = RegulationStatus.SelfScheduled, CapabilityMw = 9, RegulationMinMw = 2, RegulationMaxMw = 18 }));
        Assert.Equal(FaultCodes.RegulationSelfScheduled, Assert.Single(selfScheduled.Warnings).Code);

        await market.AdvanceToAsync(Eve(23));
        await RefusedAsync(hour with { Status = RegulationStatus.Available }, FaultCodes.RegulationClosed, "status");
        await RefusedAsync(hour with { CapabilityMw = 9.1m }, FaultCodes.RegulationClosed, "capabilityMw");
        await RefusedAsync(hour with { RegulationMinMw = 1.9m }, FaultCodes.RegulationClosed, "regulationMinMw");
        await RefusedAsync(hour with { RegulationMaxMw = 18.1m }, FaultCodes.RegulationClosed, "regulationMaxMw");
        await RefusedAsync(hour with { Signals = offer.Signals }, FaultCodes.NotForResource, "signals");

        // Its range of 16 MW has room for 8. Withdrawing the self-schedule does not let it back into the pool for the next hour.
        await market.AdvanceToAsync(Eve(23, 1));
        Assert.Equal("unit 8", await market.RegulatingAsync(At(0)));
        await market.SendAsync("gen", Update("unit", 4, hour with { Status = RegulationStatus.Unavailable }));
        await market.AdvanceToAsync(At(0, 1));
        Assert.Empty(await market.AskAsync(new RegulationAssignmentsQuery { Day = Day }));
        Assert.Equal([2, 10], (await market.AskAsync(new RegulationResultsQuery { Day = Day })).Select(row => row.DeficiencyMw));

        async Task RefusedAsync(RegulationHour change, string code, string field) => AssertRefused(await market.TryAsync("gen", Update("unit", 4, change)), code, $"hours[0].{field}");
    }

    [Fact]
    public async Task TheRequirementFollowsThePresetUnlessTheOperatorSetsIt()
    {
        await using var market = await TestMarket.OpenAsync(database, days: 3);
        await market.OrderAsync(new AdoptRulebook { EffectiveDay = Day.AddDays(1), Preset = "2015" });
        await market.OrderAsync(new AdoptRulebook { EffectiveDay = Day.AddDays(2), Preset = "2005" });
        await market.DemandAsync(hour => 50_000 + (1_000 * hour) + 1, date: Day.AddDays(2));
        var order = new SetRegulationRequirement { OperatingDay = Day, Hours = [new(At(15), 900), new(At(16), 900)], Reason = "Storm" };
        await market.OrderAsync(order);
        await market.OrderAsync(order with { Hours = [new(At(16))] });

        Assert.Equal([525, 800, 800, 525, 900, 525, 800], await MwAsync(0, 4, 5, 13, 14, 15, 16, 18));
        Assert.Equal([525, 800, 800], await MwAsync(1, 4, 5, 15));

        // 1.1% of 50,001 and of 73,001, rounded up.
        Assert.Equal([551, 804], await MwAsync(2, 4, 5));
        AssertRefused(await market.TryOrderAsync(order with { Hours = [new(At(15), 900.5m)] }), FaultCodes.OutOfRange, "hours[0].mw");
        AssertRefused(await market.TryOrderAsync(order with { Reason = " " }), FaultCodes.BadName, "reason");
        var rising = new AdoptRulebook { EffectiveDay = Day.AddDays(2), Rules = new() { RegulationBenefitsCurve = [new(0, 1), new(10, 2)], RegulationRampSeasons = [new([13], [5])] } };
        var refused = await market.TryOrderAsync(rising);
        AssertRefused(refused, FaultCodes.OutOfRange, "rules.regulationBenefitsCurve[1].factor");
        AssertRefused(refused, FaultCodes.OutOfRange, "rules.regulationRampSeasons[0].months[0]");

        async Task<decimal[]> MwAsync(int days, params int[] hours)
        {
            var rows = await market.AskAsync(new RegulationRequirementsQuery { Day = Day.AddDays(days) }, "lse");
            return Array.ConvertAll(hours, hour => rows[hour].Mw);
        }
    }
}
