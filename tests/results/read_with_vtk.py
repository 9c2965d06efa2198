"""Print, as JSON, what VTK's own reader finds in each file named. It aborts on some faults."""

import json
import sys

from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOHDF import vtkHDFReader


def arrays(data):
    return {
        data.GetArrayName(k): vtk_to_numpy(data.GetArray(k)).tolist() for k in range(data.GetNumberOfArrays())
    }


def frame(reader, step):
    reader.SetStep(step)
    reader.Update()
    grid = reader.GetOutput()
    cells = range(grid.GetNumberOfCells())
    return {
        "points": vtk_to_numpy(grid.GetPoints().GetData()).tolist(),
        "types": [grid.GetCellType(k) for k in cells],
        "connectivity": vtk_to_numpy(grid.GetCells().GetConnectivityArray()).tolist(),
        "nodes": arrays(grid.GetPointData()),
        "zones": arrays(grid.GetCellData()),
    }


def contents(path):
    reader = vtkHDFReader()
    reader.SetFileName(path)
    reader.UpdateInformation()
    count = reader.GetNumberOfSteps()
    times = reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS())
    return {"count": count, "times": times, "first": frame(reader, 0), "last": frame(reader, count - 1)}


if __name__ == "__main__":
    print(json.dumps([contents(path) for path in sys.argv[1:]]))
