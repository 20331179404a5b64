namespace Hqvp.Geometry
{
    internal static class Quadratic
    {
        /// <summary>
        /// Writes the points at which a t^2 + 2 h t + c changes sign, in no order, and returns their count. The
        /// caller passes h^2 - a c, because it often knows a form of it that does not cancel.
        /// </summary>
        internal static int Roots(float a, float h, float c, float discriminant, float[] roots)
        {
            if (discriminant <= 0)
            {
                return 0;
            }

            // This sum adds like signs, and the product of the roots gives the other one.
            float root = Floats.Sqrt(discriminant);
            float sum = h < 0 ? root - h : -root - h;
            roots[0] = c / sum;
            if (a == 0)
            {
                return 1;
            }

            roots[1] = sum / a;
            return 2;
        }
    }
}
