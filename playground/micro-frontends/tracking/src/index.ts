void import('./widget').then((widget) => widget.showParcel(document.getElementById('tracking')!))
