using HrvStream.MfEngine;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>Holds the latest result of one window, by copying its numbers over those of the one before.</summary>
/// <remarks>
/// The result itself is a dozen objects. Kept for ten seconds, they would outlive the quick collections,
/// and with thousands of streams the collector would then stop the service for most of a second at a time.
/// </remarks>
internal sealed class ResultSlot
{
    private string _stream = "";
    private string _window = "";
    private EstimateNumbers[] _estimates = [];
    private bool _hasEstimates;
    private DateTime _start;
    private DateTime _end;
    private ResultStatus _status;
    private string? _reason;
    private ScaleRange _scales;
    private double _p;
    private ResultQuality _quality;
    private IndexNumbers? _indices;
    private FrequencyBands? _bands;

    public void Set(HrvResult result)
    {
        _stream = result.Stream;
        _window = result.Window;
        _start = result.Start.UtcDateTime;
        _end = result.End.UtcDateTime;
        _status = result.Status;
        _scales = result.Scales;
        _p = result.P;
        _quality = result.Quality;
        _indices = result.Hrv is { } indices ? new IndexNumbers(indices) : null;
        _bands = result.Bands;

        // An equal string that is old already is the cheaper one to keep.
        if (_reason != result.Reason)
        {
            _reason = result.Reason;
        }

        _hasEstimates = result.Estimates.Count > 0;
        if (_hasEstimates && _estimates.Length != result.Estimates.Count)
        {
            _estimates = new EstimateNumbers[result.Estimates.Count];
        }

        for (var i = 0; i < result.Estimates.Count; i++)
        {
            _estimates[i] = new EstimateNumbers(result.Estimates[i]);
        }
    }

    public HrvResult Get() => new()
    {
        Stream = _stream,
        Window = _window,
        Start = _start,
        End = _end,
        Status = _status,
        Reason = _reason,
        Scales = _scales,
        P = _p,
        Estimates = _hasEstimates ? Array.ConvertAll(_estimates, numbers => numbers.ToEstimate()) : [],
        Quality = _quality,
        Hrv = _indices?.ToIndices(),
        Bands = _bands,
    };

    /// <summary>A nullable number in half the room. No result has a NaN of its own.</summary>
    private readonly struct Number(double? value)
    {
        private readonly double _value = value ?? double.NaN;

        public double? Value => double.IsNaN(_value) ? null : _value;
    }

    private readonly struct Interval(ConfidenceInterval? interval)
    {
        private readonly ConfidenceInterval _value = interval ?? new(double.NaN, double.NaN);

        public ConfidenceInterval? Value => double.IsNaN(_value.Low) ? null : _value;
    }

    private readonly struct EstimateNumbers(Estimate estimate)
    {
        private readonly double _p = estimate.P;
        private readonly Number _eta = new(estimate.Eta);
        private readonly double _c1 = estimate.C1;
        private readonly double _c1Uncorrected = estimate.C1Uncorrected;
        private readonly double _c2 = estimate.C2;
        private readonly double _c3 = estimate.C3;
        private readonly double _c4 = estimate.C4;
        private readonly Interval _c1Interval = new(estimate.C1Interval);
        private readonly Interval _c2Interval = new(estimate.C2Interval);
        private readonly Number _c1Adjusted = new(estimate.C1Adjusted);
        private readonly Number _c2Adjusted = new(estimate.C2Adjusted);
        private readonly Interval _c1AdjustedInterval = new(estimate.C1AdjustedInterval);
        private readonly Interval _c2AdjustedInterval = new(estimate.C2AdjustedInterval);

        public Estimate ToEstimate() => new()
        {
            P = _p,
            Eta = _eta.Value,
            Regular = _eta.Value is { } eta ? eta > 0 : null,
            C1 = _c1,
            C1Uncorrected = _c1Uncorrected,
            C2 = _c2,
            C3 = _c3,
            C4 = _c4,
            C1Interval = _c1Interval.Value,
            C2Interval = _c2Interval.Value,
            Adjusted = (_c1Adjusted.Value, _c2Adjusted.Value) is ({ } c1, { } c2) ? new(c1, c2, _c1AdjustedInterval.Value, _c2AdjustedInterval.Value) : null,
        };
    }

    private readonly struct IndexNumbers(HrvIndices indices)
    {
        private readonly Number _meanHr = new(indices.MeanHr);
        private readonly Number _sdnn = new(indices.Sdnn);
        private readonly Number _rmssd = new(indices.Rmssd);
        private readonly Number _pnn50 = new(indices.Pnn50);
        private readonly Number _lf = new(indices.Lf);
        private readonly Number _hf = new(indices.Hf);
        private readonly Number _lfHf = new(indices.LfHf);
        private readonly Number _sd1 = new(indices.Sd1);
        private readonly Number _sd2 = new(indices.Sd2);
        private readonly Number _dfaAlpha1 = new(indices.DfaAlpha1);
        private readonly Number _vlf = new(indices.Vlf);
        private readonly Number _totalPower = new(indices.TotalPower);
        private readonly Number _lfNu = new(indices.LfNu);
        private readonly Number _hfNu = new(indices.HfNu);

        public HrvIndices ToIndices() =>
            new(_meanHr.Value, _sdnn.Value, _rmssd.Value, _pnn50.Value, _lf.Value, _hf.Value, _lfHf.Value, _sd1.Value, _sd2.Value, _dfaAlpha1.Value)
            {
                Vlf = _vlf.Value,
                TotalPower = _totalPower.Value,
                LfNu = _lfNu.Value,
                HfNu = _hfNu.Value,
            };
    }
}
