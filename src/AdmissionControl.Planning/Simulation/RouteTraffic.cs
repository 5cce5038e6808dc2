namespace AdmissionControl.Planning;

/// <summary>Generates the endless Poisson arrivals of a model's demands, as <see cref="Traffic"/> does for its request types.</summary>
internal sealed class RouteTraffic(RouteForecast forecast, SeededRandom random, Holding holding = Holding.Exponential)
{
    private double _seconds;

    /// <summary>Draws the next arrival. If the model has no demands, its time is infinite.</summary>
    public RouteArrival Next()
    {
        if (forecast.ArrivalRate == 0)
        {
            return RouteArrival.Never;
        }

        _seconds += random.Exponential() / forecast.ArrivalRate;
        var request = forecast.Draw(random);
        var length = HoldingTimes.DrawLength(holding, random);
        return new RouteArrival(_seconds, request, length * forecast.HoldingSecondsOf(request.Class));
    }
}
