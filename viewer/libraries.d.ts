// The page loads these from script elements of their own, ahead of the viewer.
declare const uPlot: typeof import('uplot');
declare const dagre: typeof import('@dagrejs/dagre');
