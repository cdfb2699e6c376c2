using MarketOps.Market.Regulation;

namespace MarketOps.Market.Tests;

public sealed class RegulationRuleTests
{
    private static readonly OfferPoint[] Points = [new(40, 20), new(80, 30), new(100, 50)];

    // The unit runs from 20 to 100 MW and regulates by 30 within 20 to 90, so its base point is from 50 to 60.
    [Theory]
    [InlineData(false, 60, (20 * 30) + (20 * 10))]
    [InlineData(false, 50, 20 * 20)]
    [InlineData(false, 30, 0)]
    [InlineData(false, 10, (20 * 10) + (10 * 20))]
    [InlineData(true, 40, (20 * 12.5) + (10 * 5))]
    [InlineData(true, 24, 0)]
    [InlineData(true, 20, 10 * 1.25)]
    public void LostOpportunityIsTheAreaBetweenTheLmpAndTheCurve(bool useSlope, decimal lmp, decimal dollars) =>
        Assert.Equal(dollars, LostOpportunity.PerHour(new(20, 100, 20, 90, 2, new(Points, useSlope)), 30, lmp));

    // At $60 it is 40 MW from its band, and loses $800 an hour.
    [Theory]
    [InlineData(2, 266.67)]
    [InlineData(0.5, 800)]
    public void AShoulderHourCountsWhileTheUnitMoves(decimal rampMwPerMinute, decimal dollars) =>
        Assert.Equal(dollars, LostOpportunity.InShoulderHour(new(20, 100, 20, 90, rampMwPerMinute, new(Points, false)), 30, 60));

    [Fact]
    public void AnyOffersMeetTheRequirementWithinTheirLimitsInAnyOrderAndThenStandStill()
    {
        var (random, rules) = (new Random(5), new MarketRules());
        for (var trial = 0; trial < 300; trial++)
        {
            Supply[] offers = [.. Enumerable.Range(0, random.Next(1, 12)).Select(i => Any($"r{i}", random))];
            var requirementMw = random.Next(0, 200);
            var order = Clear(offers);
            var effective = order.Supplies.ToLookup(supply => supply.IsDemand, supply => order.MwOf(supply) * supply.EffectivePerMw);
            var spare = order.Supplies.Where(supply => !supply.IsDemand && order.MwOf(supply) < supply.Mw).ToArray();

            Assert.All(order.Assigned, supply => Assert.InRange(order.MwOf(supply), 0.1m, supply.Mw));
            Assert.InRange(effective[true].Sum(), 0, requirementMw / 4m);
            Assert.InRange(order.TotalEffectiveMw, spare.Length > 0 ? requirementMw : 0, requirementMw + (0.29m * offers.Length));
            Assert.All(spare, left => Assert.All(order.Assigned, taken => Assert.True(taken.Rank.CompareTo(left.Rank) <= 0)));
            Assert.Equal(MwOf(order), MwOf(Clear([.. Enumerable.Reverse(offers)])));
            Assert.Equal(MwOf(order), MwOf(new(order.Supplies, requirementMw, rules, order.MwOf)));

            MeritOrder Clear(Supply[] supplies) => new(BenefitsFactors.Apply(supplies, requirementMw, rules), requirementMw, rules);
        }

        static (string, decimal)[] MwOf(MeritOrder order) => [.. order.Assigned.Select(supply => (supply.Resource, order.MwOf(supply)))];
    }

    private static Supply Any(string id, Random random)
    {
        var generator = random.Next(3) == 0 ? null : new RegisterResource { Resource = id, Owner = "gen", Bus = West, Technology = Technology.Steam, CapacityMw = 100 };
        var prices = new SignalOffer { Signal = (RegulationSignal)random.Next(2), CostBased = new(random.Next(3)) };
        return new(new("gen", id, West, 100, generator), prices, random.Next(1, 400) / 10m, random.Next(2) == 0 ? 1 : random.Next(40, 100) / 100m, 4) { SelfScheduled = random.Next(6) == 0 };
    }
}
